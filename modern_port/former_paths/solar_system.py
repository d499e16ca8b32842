from modern_port.systems.solar_system import SolarSystem
