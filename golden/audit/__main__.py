"""`python -m golden.audit`: count the digits of each kind, and check every one."""

import argparse
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from golden.audit.check import evidence_of, faults
from golden.audit.rules import all_rules
from golden.audit.sources import source_faults
from golden.evidence import Mark
from golden.numbers import EXPONENT, MANTISSA
from golden.printed import DATA, PAGE_COUNT, read_folder

FAULTY, UNREADABLE = 1, 2


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m golden.audit",
        description="Check that each digit of the 1966 pages is known in the way its mark claims.",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=DATA,
        metavar="FOLDER",
        help=f"holds page-01.txt to page-{PAGE_COUNT}.txt (default: the installed golden/data)",
    )
    folder = parser.parse_args(words).folder
    try:
        fields = evidence_of(read_folder(folder))
    except OSError as error:
        parser.exit(UNREADABLE, f"{parser.prog}: error: {error.filename}: {error.strerror}\n")
    except ValueError as error:
        print(error)
        return FAULTY
    marks = Counter(each.marks[place] for each in fields.values() for place in MANTISSA + EXPONENT)
    scanned = sum(bool(each.ocr and not each.credit) for each in fields.values())
    print(f"{len(fields):6} fields, {scanned} in the OCR")
    for credit, count in Counter(each.credit for each in fields.values() if each.credit).items():
        print(f"{count:6} from another source: {credit}")
    for mark in Mark:
        print(f"{marks[mark]:6} digits {mark.name.lower()}")
    found = [*source_faults(fields), *faults(fields, all_rules())]
    print("\n".join(found) or "Every mark holds.")
    return FAULTY if found else 0


if __name__ == "__main__":
    sys.exit(main())
