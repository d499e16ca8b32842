"""Write the part of glossary.md that comes from the browser's explanations of the labels."""

import io
from pathlib import Path

import vmass
from cards.examples import example_bytes
from vmass.decks.labels import LABELS, SECTIONS, labels_in

PAGE = Path(__file__).with_suffix(".md")
_START, _END = "<!-- glossary.py writes from here -->\n", "<!-- to here -->\n"


def _annotated_page() -> str:
    deck = vmass.read_deck(io.BytesIO(example_bytes("sample"))).replace(stop_time=0.01)
    lines = filter(str.strip, vmass.run_deck(deck).printout.split("\f")[2].splitlines())

    def with_note(line: str) -> str:
        *_, index = next(labels_in(line))
        return f"{index + 1:2} | {line}\n"

    return f"```text\n{''.join(map(with_note, lines))}```\n"


def _closed_up(label: str) -> str:
    """Without a leader of dots, or the blanks between the letters of the title."""
    if "   " in label:
        return " ".join(word.replace(" ", "") for word in label.split("   "))
    return label.removesuffix(" . . .")


def _tables() -> str:
    text = ""
    for heading, labels in SECTIONS.items():
        text += f"\n## {heading}\n\n| Note | Printed | Meaning |\n|---|---|---|\n"
        for label in labels:
            printed = ", ".join(f"`{_closed_up(name)}`" for name in label.printed)
            text += f"| {LABELS.index(label) + 1} | {printed} | {label.explanation} |\n"
    return text


def glossary() -> str:
    before, _, rest = PAGE.read_text("utf-8").partition(_START)
    return f"{before}{_START}{_annotated_page()}{_tables()}\n{_END}{rest.partition(_END)[2]}"


if __name__ == "__main__":
    PAGE.write_text(glossary(), "utf-8")
