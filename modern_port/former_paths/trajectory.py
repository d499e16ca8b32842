from modern_port.propagation.trajectory import Trajectory, propagate
