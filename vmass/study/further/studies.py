"""The further studies, in the report's order."""

from collections.abc import Callable

from vmass.study.further import integrals, mascons, mass_motion, sensitivities, spirals
from vmass.study.further.answer import Answer

_STUDIES = (
    sensitivities.answer,
    mascons.answer,
    integrals.answer,
    spirals.answer,
    mass_motion.answer,
)


def answer_all(report: Callable[[float], None]) -> list[Answer]:
    """`report` is told the share of the studies that is done."""
    answers = []
    for done, study in enumerate(_STUDIES):
        report(done / len(_STUDIES))
        answers.append(study())
    return answers
