"""Cards as holes and on tape, in the files that simulators and archives keep, and IBSYS jobs."""
