from modern_port.systems.quantities import VirtualMass, jacobi_constant, virtual_mass
