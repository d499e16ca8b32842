"""A deck, a namelist or a trajectory file as a `Scenario`: reading it, flying it, aiming it."""
