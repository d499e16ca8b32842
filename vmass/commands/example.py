"""`vmass example`: list the bundled inputs, or print one."""

import argparse

from cards import parse_deck
from cards.examples import example_bytes, example_description, example_names
from cards.reading import is_namelist
from modern_port.files import chosen_format, open_output
from vmass.decks.saving import deck_format, save


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help='"sample" is the 1966 deck')
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write to this file, whose ending chooses the format"
    )


def execute(arguments: argparse.Namespace) -> int:
    if arguments.name is None:
        chosen_format(arguments.output, None, ["text"])
        text = _catalogue()
    else:
        data = example_bytes(arguments.name)
        own = "namelist" if is_namelist(text := data.decode()) else "text"
        if (format := deck_format(arguments.output, None, own)) != own:
            save(parse_deck(data, arguments.name), arguments.output, format)
            return 0
    with open_output(arguments.output) as stream:
        stream.write(text)
    return 0


def _catalogue() -> str:
    names = example_names()
    width = max(map(len, names))
    return "".join(f"{name:{width}}  {example_description(name)}\n" for name in names)
