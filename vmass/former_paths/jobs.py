from vmass.decks.calls import run_deck
from vmass.decks.results import JobResult, ProblemResult
