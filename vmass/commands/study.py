"""`vmass study`: rerun chapter IV of the report, and write the page and its data."""

import argparse
import os
from pathlib import Path

from modern_port.files import open_output
from vmass.presentation.console import Progress, noting_compilation

PAGE = "study.html"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FOLDER",
        type=Path,
        default=Path("study"),
        help=f"where {PAGE} and the CSV files go (default: %(default)s)",
    )


def execute(arguments: argparse.Namespace) -> int:
    folder: Path = arguments.output
    _prepare(folder)

    from vmass.study.accuracy_figures import accuracy_figures
    from vmass.study.claims import judge
    from vmass.study.further.studies import answer_all
    from vmass.study.mass_figures import mass_figures
    from vmass.study.runs import fly_all
    from vmass.study.write_html import study_page
    from vmass.study.write_tables import answers_csv, chart_csv, claims_csv

    with noting_compilation("the propagator"), Progress() as progress:
        runs = fly_all(lambda share: progress.update("flying the experiments", share))
        answers = answer_all(lambda share: progress.update("flying the further studies", share))
    claims, accuracy, mass = judge(runs), accuracy_figures(runs), mass_figures(runs.in_plane)
    charts = *mass, *accuracy, *(answer.chart for answer in answers)
    files = {
        **{f"{chart.name}.csv": chart_csv(chart) for chart in charts},
        "claims.csv": claims_csv(claims),
        "answers.csv": answers_csv(answers),
        PAGE: study_page(claims, accuracy, mass, answers),
    }
    for name, text in files.items():
        with open_output(folder / name) as stream:
            stream.write(text)
    for claim in claims:
        print(f"{claim.verdict:13}  {claim.claim}")
    print()
    for answer in answers:
        print(f"{answer.payoff:13}  {answer.title}")
    print(f"\nWrote {folder / PAGE} and {len(files) - 1} CSV files.")
    return 0


def _prepare(folder: Path) -> None:
    """Find out now, not after the runs, that the results have nowhere to go."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder}: this is a file, and the study needs a folder")
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise ValueError(f"{folder}: this folder cannot be written to")
