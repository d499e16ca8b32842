"""A deck or a namelist as flights of the modern port: reading, flying, aiming and tables."""
