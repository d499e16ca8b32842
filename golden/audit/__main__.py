"""`python -m golden.audit`: count the digits of each kind, and check every one."""

import sys
from collections import Counter

from golden.audit.check import evidence_of, faults
from golden.audit.rules import all_rules
from golden.evidence import Mark
from golden.numbers import EXPONENT, MANTISSA
from golden.printed import printed_pages


def main() -> int:
    fields = evidence_of(printed_pages())
    marks = Counter(each.marks[place] for each in fields.values() for place in MANTISSA + EXPONENT)
    print(f"{len(fields):6} fields, {sum(bool(each.ocr) for each in fields.values())} in the OCR")
    for mark in Mark:
        print(f"{marks[mark]:6} digits {mark.name.lower()}")
    found = faults(fields, all_rules())
    print("\n".join(found) or "Every mark holds.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
