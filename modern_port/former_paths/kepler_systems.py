from modern_port.systems.kepler_orbits import CircularPair, KeplerBody, KeplerSystem
