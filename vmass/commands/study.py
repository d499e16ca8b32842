"""`vmass study`: rerun chapter IV of the report, and write the page and its data."""

import argparse
from functools import partial
from pathlib import Path

from vmass.presentation.console import Progress, noting_compilation


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FOLDER",
        type=Path,
        default=Path("study"),
        help="where study.html and the CSV files go (default: %(default)s)",
    )


def execute(arguments: argparse.Namespace) -> int:
    from vmass.study.results import PAGE, prepare_folder, run_study

    # Find out now, not after the runs, that the results have nowhere to go.
    prepare_folder(arguments.output)
    with noting_compilation("the propagator"), Progress() as progress:
        study = run_study(progress=partial(progress.update, "flying the experiments"))
    study.write(arguments.output)
    print(f"{study}\n\nWrote {arguments.output / PAGE} and {len(study.files) - 1} CSV files.")
    return 0
