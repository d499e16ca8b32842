"""`run_study`, and what it returns."""

import csv
import io
import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from modern_port.checks import check_path
from modern_port.errors import InputError, file_error
from modern_port.files import FileName, open_output
from modern_port.propagation.requests import check_progress
from modern_port.public import public
from vmass.presentation.page import table
from vmass.study.accuracy_figures import accuracy_figures
from vmass.study.claims import judge
from vmass.study.further.studies import answer_all
from vmass.study.mass_figures import mass_figures
from vmass.study.runs import fly_all
from vmass.study.write_html import study_page
from vmass.study.write_tables import answers_csv, chart_csv, claims_csv

PAGE = "study.html"
_EXPERIMENTS_SHARE = 0.75  # of the time; the further studies take the rest


@public
@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """What `run_study` returns. `str(study)` lists the verdicts.

    Attributes:
        files: The text of `study.html` and of each CSV file, by name.
    """

    files: dict[str, str]

    @property
    def claims(self) -> list[dict[str, str]]:
        """The report's claims, each with its `claim`, `measured`, `verdict` and `source`."""
        return self._rows("claims.csv")

    @property
    def answers(self) -> list[dict[str, str]]:
        """The further studies: `study`, `question`, `method`, `measured`, `verdict`, `source`."""
        return self._rows("answers.csv")

    def _rows(self, name: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.files[name])))

    def write(self, folder: FileName) -> None:
        """Write `files` into a folder, which is made if need be. Raises `Error` if it cannot."""
        try:
            prepare_folder(folder)
            for name, text in self.files.items():
                with open_output(Path(folder, name)) as stream:
                    stream.write(text)
        except OSError as error:
            raise file_error(error) from None

    def __str__(self) -> str:
        return "\n\n".join(
            "\n".join(f"{row['verdict']:13}  {row[key]}" for row in rows)
            for key, rows in (("claim", self.claims), ("study", self.answers))
        )

    def __repr__(self) -> str:
        counts = Counter(row["verdict"] for row in self.claims)
        tally = ", ".join(f"{verdict}: {count}" for verdict, count in counts.items())
        return f"<Study: {counts.total()} claims ({tally}); {len(self.answers)} further studies>"

    def _repr_html_(self) -> str:
        rows = [(row["claim"], row["source"], row["verdict"]) for row in self.claims]
        rows += [(row["study"], row["source"], row["verdict"]) for row in self.answers]
        return table(("Claim or idea", "In the report", "Verdict"), [*rows])


def run_study(*, progress: Callable[[float], object] | None = None) -> Study:
    """Rerun the experiments of the 1966 report, judge its claims, and make its further studies.

    It takes some tens of seconds. `progress` is called now and then, with the fraction done.
    """
    check_progress(progress)

    def report(fraction: float) -> None:
        if progress:
            progress(fraction)

    runs = fly_all(lambda share: report(share * _EXPERIMENTS_SHARE))
    answers = answer_all(lambda share: report(1 - (1 - share) * (1 - _EXPERIMENTS_SHARE)))
    claims, accuracy, mass = judge(runs), accuracy_figures(runs), mass_figures(runs.in_plane)
    charts = *mass, *accuracy, *(answer.chart for answer in answers)
    return Study(
        {
            **{f"{chart.name}.csv": chart_csv(chart) for chart in charts},
            "claims.csv": claims_csv(claims),
            "answers.csv": answers_csv(answers),
            PAGE: study_page(claims, accuracy, mass, answers),
        }
    )


def prepare_folder(folder: FileName) -> None:
    check_path(folder)
    if Path(folder).exists() and not Path(folder).is_dir():
        raise InputError(f"{folder}: this is a file, and the study needs a folder")
    Path(folder).mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise InputError(f"{folder}: this folder cannot be written to")
