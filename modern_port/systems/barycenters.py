"""The planets that a `SolarSystem` places at the barycentre of the planet and its moons."""

WITH_MOONS = ("Mars", "Jupiter", "Saturn", "Uranus", "Neptune", "Pluto")
