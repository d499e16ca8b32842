from modern_port.propagation.quantities import VirtualMass, jacobi_constant, virtual_mass
