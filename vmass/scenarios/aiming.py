"""A deck or a namelist written again, aimed at a goal."""

import io
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from cards.encoding import MOST_BYTES, decode
from cards.findings import Findings
from cards.namelists.editing import with_statements
from cards.namelists.starts import PUBLISHED_NAMES
from cards.reading import is_namelist, load, parse_scenario
from cards.scenario import ScenarioFile, Spacecraft
from modern_port.errors import InputError
from modern_port.files import open_output
from modern_port.writing.summaries import counted
from vmass.decks.deck import read_deck
from vmass.decks.saving import deck_format
from vmass.scenarios.building import Builder
from vmass.scenarios.corrections import Aimed, Goals, aim
from vmass.scenarios.reading import chosen_from, pass_on_warnings
from vmass.scenarios.rewriting import Velocity, for_1966, with_velocities
from vmass.scenarios.write_correction import as_text
from vmass.sources import read_source


class AimedFile(NamedTuple):
    text: str
    """With its new values and its own line ends."""
    report: str
    notes: Sequence[str]
    """What else was changed in the text."""
    files: Sequence[Path]
    """The kernels and gravity files that the namelist names."""

    def write(self, target: str) -> None:
        """If the name's ending asks for another form, `Deck.write` converts it."""
        own = "namelist" if is_namelist(self.text) else "text"
        if (format := deck_format(target, None, own)) != own:
            (aimed := io.StringIO(self.text)).name = target
            read_deck(aimed, check=False).write(target, format)
            return
        with open_output(target) as stream:
            if isinstance(stream, io.TextIOWrapper):  # which on Windows would add a CR to each LF
                stream.flush()
                stream.buffer.write(self.text.encode(stream.encoding, "replace"))
            else:
                stream.write(self.text)


def aim_file(
    source: str, goals: Goals, burn: int | None, problem: str | None, as_typed: bool
) -> AimedFile:
    """Aim each spacecraft's start or, if `burn` is given, the file's burn of that number."""
    data, name = read_source(source, MOST_BYTES)
    file = parse_scenario(data, name)
    pass_on_warnings(file)
    chosen = chosen_from(file, problem)
    if chosen[0].setting.kind == "free":
        raise InputError(f"{name}: a 'free' system has no spacecraft to aim")
    (text, notes), builder = _text_of(data, name), Builder(file, Path(name).parent)

    def aimed_at_goals(one: Spacecraft, own_burn: int | None = None) -> Aimed:
        centre = replace(one, members=None, print_interval=None)
        return aim(builder.scenario(centre), goals, own_burn)

    if burn is None:
        aimed = list(map(aimed_at_goals, chosen))
        text = _with_starts(text, file, chosen, aimed, notes)
    else:
        aimed = [aimed_at_goals(*_owner_of_burn(file, chosen, burn, notes))]
        if new := aimed[0].new:
            text = with_statements(text, name, "burn", ["delta_v"], {burn - 1: {"delta_v": new}})
    if not as_typed and (strict := for_1966(text, name)) != text:
        text = strict
        notes.append(
            "comments are left out and cards put in their columns, so that the deck reads"
            " under --strict; --as-typed keeps them"
        )
    return AimedFile(
        text.replace("\n", "\r\n") if b"\r\n" in data or b"\r\0\n" in data else text,
        "\n".join(map(as_text, aimed)),
        [f"{name}: {note}" for note in notes],
        aimed[0].scenario.files,
    )


def _text_of(data: bytes, name: str) -> tuple[str, list[str]]:
    """The text to change, and a note if it is not the whole file."""
    stack = load(data, Findings(name))
    if stack.medium.endswith("text") and not stack.is_part:
        return decode(data, name), []
    cards = "".join(f"{line}\n" for line in stack.lines.values())
    return cards, ["only its data cards are written"] * stack.is_part


def _with_starts(
    text: str,
    file: ScenarioFile,
    chosen: Sequence[Spacecraft],
    aimed: Sequence[Aimed],
    notes: list[str],
) -> str:
    result_of = dict(zip(map(id, chosen), aimed, strict=True))
    velocities, states = list[Velocity | None](), dict[int, dict[str, Velocity]]()
    for index, one in enumerate(file.spacecraft):
        new = result.new if (result := result_of.get(id(one))) else None
        velocities.append(None if one.published_start else new)
        if result and new and one.published_start:
            position = [Decimal(repr(part)) for part in result.scenario.state[:3].tolist()]
            states[index] = {"position": position, "velocity": new}
            notes.append(f"the start of {one.name} is written as a position and a velocity")
    text = with_velocities(text, file.name, velocities)
    return (
        with_statements(text, file.name, "spacecraft", PUBLISHED_NAMES, states) if states else text
    )


def _owner_of_burn(
    file: ScenarioFile, chosen: Sequence[Spacecraft], number: int, notes: list[str]
) -> tuple[Spacecraft, int]:
    """The spacecraft to aim with the file's burn of that number, and the index among its own."""
    if number > len(file.burns):
        has = counted(len(file.burns), "&burn group") if file.burns else "no &burn; add one of zero"
        raise InputError(f"{file.name}: there is no burn {number}, counting from 1; it has {has}")
    burn = file.burns[number - 1]
    sharers = [one for one in file.spacecraft if any(force is burn for force in one.forces)]
    owners = [one for one in sharers if any(one is each for each in chosen)]
    if len(owners) != 1:
        names = ", ".join(one.name for one in sharers[:20])
        raise InputError(f"{burn.place}: it acts on {names}; choose just one with --problem")
    if len(sharers) > 1:
        notes.append(f"burn {number} names no spacecraft, so it changes for the others too")
    own = [id(force) for force in owners[0].forces if force.kind == "burn"]
    return owners[0], own.index(id(burn))
