from modern_port.conics.two_body import kepler, time_of_flight, transfer_angle
from modern_port.design.free_return import free_return
