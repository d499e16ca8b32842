"""What a further study finds."""

from dataclasses import dataclass

import numpy as np

from modern_port.checks import Floats
from vmass.study.charts import Chart
from vmass.study.claims import Verdict, verdict_on

_PAYOFFS = {Verdict.HOLDS: "pays", Verdict.IN_PART: "pays in part", Verdict.FAILS: "does not pay"}


@dataclass(frozen=True, eq=False)
class Answer:
    title: str
    question: str
    method: str
    findings: tuple[str, ...]
    """Paragraphs."""
    tests: dict[str, bool]
    """What the idea must do to pay, as questions, and whether the runs show that it does."""
    chart: Chart

    @property
    def source(self) -> str:
        """Where the report suggests it. A title begins with the report's own number."""
        return f"Chapter VII, item {self.title.partition('.')[0]}"

    @property
    def verdict(self) -> Verdict:
        return verdict_on(*self.tests.values())

    @property
    def payoff(self) -> str:
        return _PAYOFFS[self.verdict]


def lengths(vectors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(vectors, axis=-1))


def power_law(x: Floats, y: Floats) -> float:
    """The power of `x` that fits `y` best."""
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def rounded(value: float) -> str:
    """To two figures, with an exponent only if it is small."""
    return f"{value:.1e}" if 0 < abs(value) < 1e-3 else f"{float(f'{value:.2g}'):,.12g}"
