"""Two-body motion: the methods of four papers, and one that checks them."""

# The pickles of release 1.0.0 name modules that are kept in this folder.
__path__.insert(0, f"{__path__[0]}/../former_paths/in_conics")
