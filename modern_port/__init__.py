"""The Virtual Mass Technique as one would write it today."""

# The pickles of release 1.0.0 name modules that are kept in this folder.
__path__.insert(0, f"{__path__[0]}/former_paths")
