"""`target_file`: a deck or a namelist written again, aimed at a goal."""

import io
from dataclasses import dataclass, replace
from pathlib import Path

from numpy.typing import ArrayLike

from cards.encoding import decode
from cards.reading import is_namelist, parse_scenario
from modern_port.checks import flag
from modern_port.design.targeting import Correction
from modern_port.errors import InputError
from modern_port.files import Target, open_output
from modern_port.propagation.summaries import counted
from modern_port.public import public
from vmass.decks.deck import read_deck
from vmass.decks.errors import public_errors
from vmass.decks.saving import deck_format
from vmass.scenarios.building import Builder
from vmass.scenarios.corrections import Goals, aim
from vmass.scenarios.reading import chosen_from, pass_on_warnings
from vmass.scenarios.rewriting import for_1966, with_velocities
from vmass.scenarios.write_correction import as_text
from vmass.sources import Source, read_source


@public
@dataclass(frozen=True, eq=False, repr=False)
class AimedFile:
    """What `target_file` returns. `str(aimed)` is the report that `vmass target` prints.

    Attributes:
        text: The file, with its new values and its own line ends.
        corrections: A `Correction` for each problem or spacecraft that was aimed.
        notes: What else was changed in the text.
        files: The kernels and gravity files that the namelist names.
    """

    text: str
    corrections: tuple[Correction, ...]
    notes: tuple[str, ...]
    files: tuple[Path, ...]
    _report: str

    def __repr__(self) -> str:
        return f"<AimedFile: {counted(len(self.corrections), 'correction')}>"

    def __str__(self) -> str:
        return self._report

    def write(self, target: Target, format: str | None = None) -> None:
        """Write `text` to a file's name, or to an open file.

        If `format` or the name's ending asks for another form, `Deck.write` converts it.
        """
        own = "namelist" if is_namelist(self.text) else "text"
        if (format := deck_format(target, format, own)) != own:
            read_deck(io.StringIO(self.text), check=False).write(target, format)
            return
        with public_errors(), open_output(target) as stream:
            if isinstance(stream, io.TextIOWrapper):  # which on Windows would add a CR to each LF
                stream.flush()
                stream.buffer.write(self.text.encode(stream.encoding, "replace"))
            else:
                stream.write(self.text)


def target_file(
    source: Source,
    *,
    body: int | str | None = None,
    distance: float | None = None,
    time: float | str | None = None,
    inclination: float | None = None,
    position: ArrayLike | None = None,
    problem: str | int | None = None,
    as_typed: bool = False,
) -> AimedFile:
    """Aim each problem of a deck, or each spacecraft of a namelist, as `vmass target` does.

    The goals are those of `vmass.target`, in the file's units and frame, and must be met before
    its stop time. An ensemble is aimed by its centre.

    Args:
        source: A file's name, or an open text or binary file; "-" is standard input.
        body: The name or the index of the body to pass.
        distance: From its centre, at the closest approach.
        time: Of that approach, or of `position`; a date, if the file has an epoch.
        inclination: About the body, in radians.
        position: To reach in place of a body, at `time` or else at the stop time.
        problem: Aim only the problem of this number, or the spacecraft of this name.
        as_typed: Keep a deck's comments and loose columns, which the 1966 rules refuse.

    Raises:
        DeckError: The file is faulty.
        InputError: A goal or a value cannot be used.
        ConvergenceError: No flight was found that meets the goals.
    """
    with public_errors():
        data, name = read_source(source)
        file = parse_scenario(text := decode(data, name), name)
        pass_on_warnings(file)
        chosen = chosen_from(file, problem)
        if chosen[0].setting.kind == "free":
            raise InputError(f"{name}: a 'free' system has no spacecraft to aim")
        builder = Builder(file, Path(name).parent)
        goals = Goals(body, distance, time, inclination, position)
        aimed = [
            aim(builder.scenario(replace(one, members=None, print_interval=None)), goals)
            for one in chosen
        ]
        velocity_of = {id(one): new.velocity for one, new in zip(chosen, aimed, strict=True)}
        text = with_velocities(text, name, [velocity_of.get(id(one)) for one in file.spacecraft])
        strict = text if flag("as_typed", as_typed) else for_1966(text, name)
    note = (
        f"{name}: comments are left out and cards put in their columns, so that the deck reads"
        " under --strict; --as-typed keeps them"
    )
    return AimedFile(
        strict.replace("\n", "\r\n") if b"\r\n" in data else strict,
        tuple(one.correction for one in aimed),
        (note,) * (strict != text),
        aimed[0].scenario.files,
        "\n".join(map(as_text, aimed)),
    )
