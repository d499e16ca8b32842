"""The report's experiments, its claims and its five further studies, run again."""
