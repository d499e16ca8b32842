"""Modules that release 1.0.0 had directly in `legacy`, and that its pickles name."""
