"""Reading and checking the values of options that several commands share."""

import argparse
import math
import os
import re
from pathlib import Path

PICTURES = (".png", ".svg", ".pdf")
_THOUSANDS_COMMA = re.compile(r",(?=\d{3}\b)")


def positive_count(text: str) -> int:
    """Read a whole number above zero, also as 5e6 or 5,000,000."""
    try:
        count = float(_THOUSANDS_COMMA.sub("", text))
    except ValueError:
        count = 0.0
    if count < 1 or not count.is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(count)


def finite_number(text: str) -> float:
    """Read a number, also as pasted from a paper or from FORTRAN's output."""
    try:
        number = float(text.lower().replace("d", "e").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")
    return number


def number_or_date(text: str) -> float | str:
    """What is no number stays text, for the library to read as a date."""
    try:
        return finite_number(text)
    except argparse.ArgumentTypeError:
        return text


def refuse_shared_names(**outputs: str | None) -> None:
    """Each keyword says what goes to the file that it names, if any."""
    first_for: dict[str, str] = {}
    for role, name in outputs.items():
        if name and (other := first_for.setdefault(os.path.realpath(name), role)) != role:
            raise ValueError(f"{name}: the {other} and the {role} need different names")


def check_plot_name(name: str | None) -> None:
    if name is not None and Path(name).suffix.lower() not in PICTURES:
        raise ValueError(f"{name}: a plot's name must end in {', '.join(PICTURES)}")
