"""Record what a release offers. With that release installed: `python record.py FOLDER`.

The records are not expected results. They say what later releases must go on accepting.
"""

import argparse
import contextlib
import inspect
import io
import json
import os
import pickle
import re
import sys
import tempfile
from pathlib import Path
from unittest import mock

import vmass
from vmass import cli

SAMPLE_START = [-1126.088, -5433.0951, 195.9727, 18364.879, 3152.5321, 10624.889]
UNITS = "--length-unit nmi --time-unit h --epoch 1966-02-01"
TABLES = [
    "run short --arithmetic ieee",
    "propagate short",
    f"propagate short {UNITS}",
    "propagate dispersion --stop 1",
    "propagate translunar --stop 600",
    "propagate jupiter-moons --stop 1",
]
_FLOWN = ("figure-eight", "halo", "lunar-orbit", "spiral")
OUTPUTS = [
    *(f"{words} --format {kind}" for words in TABLES for kind in ("csv", "json")),
    "propagate sample --format csv --events",
    "free-return --format json",
    "free-return --correct --format json",
    *(f"propagate {name} --stop 1 --format {kind}" for name in _FLOWN for kind in ("csv", "json")),
    *(f"kepler --r0 1 0 0 --v0 0 1 0 --mu 1 --dt 1 --format {kind}" for kind in ("csv", "json")),
]
# The 7094's arithmetic is the same on every machine, so these are compared byte for byte.
PRINTOUTS = {f"short.{kind}": f"run short --format {kind}" for kind in ("text", "asa", "csv")} | {
    "short.nml": "cards convert short",
}


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        assert cli.main(words) == 0
    return text.getvalue()


def write_input(name, folder):
    text = printed("example", "sample" if name == "short" else name)
    path = folder / name
    path.write_text(re.sub(r"70\.4(\S*)", r"00.1\1", text) if name == "short" else text)
    return str(path)


def printout(line, folder):
    inputs = ("short", "translunar")
    words = [write_input(word, folder) if word in inputs else word for word in line.split()]
    return printed(*words).replace(f"{folder}{os.sep}", "")


def _parameters(function):
    def described(parameter):
        default = None if parameter.default is parameter.empty else repr(parameter.default)
        return [parameter.name, parameter.kind.name, default]

    return [described(each) for each in inspect.signature(function).parameters.values()]


def _public(owner):
    return {name: getattr(owner, name) for name in dir(owner) if not name.startswith("_")}


def _is_error(value):
    return isinstance(value, type) and issubclass(value, Exception)


def signatures():
    """Those of the public names, and of their methods."""
    values = {name: value for name, value in _public(vmass).items() if not _is_error(value)}
    methods = {
        f"{name}.{method}": member
        for name, value in values.items()
        for method, member in _public(value).items()
        if inspect.isfunction(member) or inspect.ismethod(member)
    }
    return {name: _parameters(value) for name, value in (values | methods).items()}


def members():
    """Each class's attributes, and the public and built-in classes that it is a kind of."""
    classes = {name: value for name, value in _public(vmass).items() if isinstance(value, type)}

    def described(kind):
        built_in = [base for base in kind.__mro__ if base.__module__ == "builtins"]
        bases = [base for base in kind.__mro__[1:-1] if base in (*classes.values(), *built_in)]
        names = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}
        names -= {name for base in built_in for name in dir(base)}
        return [f"({base.__name__})" for base in bases] + sorted(n for n in names if n[0] != "_")

    return {name: described(kind) for name, kind in classes.items()}


def flags(command):
    """Each option of a command, with its choices."""
    parsers = []
    with (
        mock.patch.object(argparse.ArgumentParser, "parse_args", lambda p, _: parsers.append(p)),
        contextlib.suppress(AttributeError),
    ):
        cli.main([command])

    def options(parser, path):
        for action in parser._actions:
            if isinstance(action.choices, dict):
                for name, inner in action.choices.items():
                    if path or name == command:
                        yield from options(inner, f"{path}{name} ")
            else:
                for flag in action.option_strings:
                    yield path + flag, list(action.choices or [])

    return dict(options(parsers[0], ""))


def layout(line, folder):
    """The columns of a CSV output, or the keys of each object of a JSON one, in order."""
    command, *words = line.split()
    if command not in ("free-return", "kepler"):
        words[0] = write_input(words[0], folder)
    text = printed(command, *words)
    if "csv" in words:
        return {"columns": text.partition("\n")[0].split(",")}

    def keys(value, path):
        if isinstance(value, dict):
            yield path, list(value)
            for key, inner in value.items():
                yield from keys(inner, f"{path}/{key}")
        elif isinstance(value, list) and value:
            yield from keys(value[0], path)

    return dict(keys(json.loads(text), ""))


def objects(folder):
    pair = vmass.CircularPair(207747.2, 0.009582, 0.012143289, 0.8968, (3444, 938))
    bodies = [vmass.KeplerBody("Star", 1.0), vmass.KeplerBody("Planet", 1e-3, semi_major_axis=5)]
    sky = vmass.SolarSystem("2026-04-03T00:00:00 UTC", bodies=["Earth", "Moon", "Sun"])
    deck = write_input("short", folder)
    moon, halo = vmass.CircularPair(1, 1, 0.0121505856), [0.8283, 0, 0.102285, 0, 0.2178, 0]
    triangle = [[1, 3, 0, 0, 0, 0], [-2, -1, 0, 0, 0, 0], [1, -1, 0, 0, 0, 0]]
    low = [7000, 0, 0, 0, 5.34, 5.34]
    forces = [
        vmass.Harmonics.of("Earth"),
        vmass.PointMasses("Moon", [[900, 0, 0]], [1e-6]),
        vmass.Sunlight(2e-11),
        vmass.Thrust(1e-6, 0, 300, axes="vnb"),
        vmass.Burn(600, 0.1, axes="vnb"),
    ]
    oem = folder / "flight.oem"
    oem.write_text(printout("propagate translunar --stop 600 --format oem", folder))
    trip = vmass.free_return()
    for course in (trip.patched, trip.flown):  # a few rows are enough
        vars(course).update({k: v[:2].copy() for k, v in vars(course).items() if hasattr(v, "T")})
    found = {
        "pair": pair,
        "kepler-system": vmass.KeplerSystem(bodies),
        "solar-system": sky,
        "trajectory": vmass.propagate(pair, SAMPLE_START, [0, 75]),
        "trajectory-with-events": vmass.propagate(pair, SAMPLE_START, [0, 75], find_events=True),
        "solar-trajectory": vmass.propagate(sky, [7000, 0, 0, 0, 8, 0], [0, 9000]),
        "ensemble": vmass.propagate_many(pair, [SAMPLE_START] * 2, [0, 75]),
        "virtual-mass": vmass.virtual_mass(pair, SAMPLE_START),
        "free-return": trip,
        "job": vmass.run_deck(deck, "ieee"),
        "trace": vmass.trace_deck(deck, steps=[1], arithmetic="ieee")[:2],
    }
    found["events"] = vmass.propagate(pair, SAMPLE_START, [75]).events
    found |= {
        "forces": forces,
        "forced-trajectory": vmass.propagate(
            sky, low, [0, 86400], forces=forces, until=("apoapsis", "Earth"), transitions=True
        ),
        "forced-ensemble": vmass.propagate_many(sky, [low] * 2, [0, 900], forces=forces),
        "rotating-trajectory": vmass.propagate(moon, halo, [1, -1, 0.5], frame="rotating"),
        "motion": vmass.propagate_bodies([3, 4, 5], triangle, [0, 1, 70], radii=[0.001] * 3),
        "correction": vmass.target(pair, SAMPLE_START, position=[6000, 140000, 7000], time=35),
        "periodic-orbit": vmass.periodic_orbit(moon, halo, 2.79, hold="z"),
        "ephemeris": vmass.read_ephemeris(oem),
        "names": {name: getattr(vmass, name) for name in vmass.__all__},
    }
    failing = {
        "convergence-error": lambda: vmass.periodic_orbit(moon, [3, 0, 0, 0, 9, 0], 0.01),
        "missing-file-error": lambda: vmass.run_deck("lost.deck"),
        "file-error": lambda: vmass.run_deck("."),
        "input-error": lambda: vmass.CircularPair(-1, 1, 0.1),
        "propagation-error": lambda: vmass.propagate(
            vmass.KeplerSystem(bodies[:1]), [1, 0, 0, 0, 0, 0], [5]
        ),
        "conic-error": lambda: vmass.time_of_flight([1, 0, 0], [0, 2, 0], 3, 1),
        "deck-error": lambda: vmass.run_deck(__file__),
        "job-error": lambda: vmass.run_deck(deck, "ieee", max_steps=1),
    }
    for name, call in failing.items():
        try:
            call()
        except ValueError as error:
            error.args = tuple("text" if isinstance(a, str) and a else a for a in error.args)
            found[name] = error
    return found


def record(target):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        interface = {
            "signatures": signatures(),
            "members": members(),
            "flags": {command: flags(command) for command in cli.COMMANDS},
            "layouts": {line: layout(line, folder) for line in OUTPUTS},
        }
        for name, line in PRINTOUTS.items():
            (target / name).write_text(printout(line, folder), newline="\n")
        for name, value in objects(folder).items():
            (target / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
    lines = (
        f' "{part}": {{\n'
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n }"
        for part, entries in interface.items()
    )
    (target / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
