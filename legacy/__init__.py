"""Novak's 1966 program, statement for statement, one file to a routine.

How to read a routine beside the report's listing (Martin ER 14045, chapter VI):

    # 390          the 1966 statement number
    # C ...        a 1966 comment card
    # RESTORED     lost or garbled in the scan, rebuilt from the report's equations and
                   confirmed by the printed numbers; the order of operands may differ
    # INFERRED     not legible, but needed for what the report says the program does
    # GUESSED      a count of lines or blanks, which the scan does not keep
    # NOTE ...     our own remark, such as the explanation of a fault
    # ADDED        a statement that 1966 did not have; none changes a number

`DO 10 J=2,4` is `for J in 2, 3, 4`, and `C` is COMMON. A subscript B is the beginning of a
step, e its end, v the virtual mass, s the spacecraft. Lengths are in units of the Earth-Moon
distance D and times in units of 1/omega, unless a cell is called dimensional.

`legacy.runtime` prepares this one text for either arithmetic, and runs it.
"""

# The pickles of release 1.0.0 name modules that are kept in this folder.
__path__.insert(0, f"{__path__[0]}/former_paths")
