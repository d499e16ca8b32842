"""The 19 pages printed in 1966, and the comparison of two printouts."""

from golden.comparison import DEFAULT_TOLERANCE, compare
from golden.printed import printed_pages
from golden.printout import Printout
from golden.reading import decode_printout, read_printout
from golden.results import Comparison

__all__ = [
    "DEFAULT_TOLERANCE",
    "Comparison",
    "Printout",
    "compare",
    "decode_printout",
    "printed_pages",
    "read_printout",
]
