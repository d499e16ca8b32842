"""What the modern port adds to numba: vector lanes, records, a quick pipeline and a disk cache."""
