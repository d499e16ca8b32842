"""The pickles of release 1.1.0 look for these here."""

from modern_port.systems.quantities import VirtualMass, jacobi_constant, virtual_mass

__all__ = ["VirtualMass", "jacobi_constant", "virtual_mass"]
