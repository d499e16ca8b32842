"""Checking another port of the 1966 program from its printouts, and finding its fault.

suite       the decks, and what each is for
coverage    the statements and branches that a deck runs, and those that none can
program     running the port, under limits
lines       a printout as labels and numbers
expected    what our port prints for a deck, and how far rounding can move each number
search      the slips with which our port prints the other's pages
symptoms    what can be said where no slip does
"""
