"""A namelist's 'free' system, which has no spacecraft: its bodies are what is flown."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from cards.scenario import Setting
from modern_port.checks import Floats
from modern_port.errors import InputError
from modern_port.systems.base import System


@dataclass(frozen=True, repr=False)
class FreeSystem(System):
    """Gives the writers the bodies' names and constants, as any other system does."""

    setting: Setting

    def __repr__(self) -> str:
        return f"<FreeSystem of {len(self.names)} bodies>"

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(body.values["name"] for body in self.setting.bodies)

    @property
    def gms(self) -> tuple[float, ...]:
        return tuple(body.values["gm"] for body in self.setting.bodies)

    @property
    def radii(self) -> tuple[float, ...]:
        return tuple(body.values.get("radius", 0.0) for body in self.setting.bodies)

    @property
    def starts(self) -> Floats:
        given = (body.values for body in self.setting.bodies)
        return np.array([values["position"] + values["velocity"] for values in given])

    def _build(self) -> NoReturn:
        raise InputError("the paths of a 'free' system are not known beforehand")
