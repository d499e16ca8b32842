"""The bundled inputs in `cards/decks`."""

from importlib.resources import files
from importlib.resources.abc import Traversable

from cards.findings import quoted
from cards.model import DeckError

# The decks hold data cards only, as in 1966, and so cannot describe themselves.
_DECK_DESCRIPTIONS = {
    "sample": "The report's sample problem, from the Earth to the Moon in 70.4 hours",
    "accuracy-ladder": "The sample at three accuracies; later problems inherit from the first",
    "apollo-11.deck": "Apollo 11 for the 1966 program, as `vmass propagate --deck` fits it",
    "arenstorf": "Arenstorf's periodic orbit, in units of the Moon's distance and rate",
    "lunar-impact": "The sample launched six minutes late, so that it hits the Moon",
    "parking-orbit": "One turn of a low Earth orbit, in kilometres and seconds",
}


def example_names() -> list[str]:
    """Each goes by its stem, unless it is the second form of another."""
    return list(_examples())


def example_bytes(name: str) -> bytes:
    examples = _examples()
    by_file_name = {file.name: file for file in examples.values()}
    if (file := examples.get(name) or by_file_name.get(name)) is None:
        raise DeckError(f"there is no example {quoted(name)}; choose from {', '.join(examples)}")
    return file.read_bytes()


def example_description(name: str) -> str:
    """One line. A namelist's is its first comment."""
    lines = example_bytes(name).decode().splitlines()
    comment = next((line[1:].strip() for line in lines if line.startswith("!")), "")
    return _DECK_DESCRIPTIONS.get(name, comment)


def _examples() -> dict[str, Traversable]:
    examples: dict[str, Traversable] = {}
    folder = files("cards") / "decks"
    for file in sorted(folder.iterdir(), key=_sample_first):
        stem, _, suffix = file.name.rpartition(".")
        if suffix in ("deck", "nml"):
            is_second = stem in examples or file.name in _DECK_DESCRIPTIONS
            examples[file.name if is_second else stem] = file
    return examples


def _sample_first(file: Traversable) -> tuple[bool, bool, str]:
    return not file.name.startswith("sample."), file.name.endswith(".nml"), file.name
