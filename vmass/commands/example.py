"""`vmass example`: list the bundled inputs, or print one."""

import argparse

from cards.examples import example_bytes, example_description, example_names
from modern_port.files import open_output


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help='"sample" is the 1966 deck')
    parser.add_argument("-o", "--output", metavar="FILE", help="write to this file")


def execute(arguments: argparse.Namespace) -> int:
    text = _catalogue() if arguments.name is None else example_bytes(arguments.name).decode()
    with open_output(arguments.output) as stream:
        stream.write(text)
    return 0


def _catalogue() -> str:
    names = example_names()
    width = max(map(len, names))
    return "".join(f"{name:{width}}  {example_description(name)}\n" for name in names)
