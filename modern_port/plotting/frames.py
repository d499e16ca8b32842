"""What a system's origin and axes are called."""

from modern_port.systems.base import System
from modern_port.systems.kepler_orbits import CircularPair
from modern_port.systems.solar_system import SolarSystem


def origin_name(system: System, frame: str) -> str:
    if frame == "rotating" or isinstance(system, CircularPair):
        return f"{'-'.join(system.names[:2])} barycenter"
    if isinstance(system, SolarSystem):
        return system.center if system.center in system.names else "solar system barycenter"
    return "barycenter" if len(system.names) > 1 else system.names[0]


def axes_name(system: System, frame: str) -> str:
    return "ICRF" if isinstance(system, SolarSystem) and frame == "inertial" else frame
