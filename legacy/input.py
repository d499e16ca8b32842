"""INPUT: reads a problem's cards, lists them, and makes them dimensionless (sections V-A, V-B).

It also turns ACCURACY into the gain C2, by the fit to Figure 15. The cards go to:

    POSITION  V[1, 1..4]  t, x, y, z          VELOCITY  V[3, 2..4]
    EFEMERIS  V[3, 1]     ephemeris time      ACCURACY  V[4, 5]
              V[1, 5..7]  omega, D, mu        STOP      V[2, 5..7]  time and the two radii
    PRINT     V[3, 5]     interval; IPRT      PROBLEM   KL

and it leaves, with the total mass omega**2 D**3 of (V-1) as the unit of mass:

    V[2, 1..4]  time and position             V[4, 1..4]  ephemeris time and velocity
    V[4, 7]     the unit of velocity          V[5, 5..6]  of areal rate, of velocity squared
    V[6, 5..6]  of mass, of mass rate         V[1, 7]     -mu; V[5, 7] is 1 - mu
    F[1, 4]     the Earth's mass              F[5, 4]     the Moon's
    V[3, 6]     the gain C2                   V[13, 3]    the first print time after the start
"""

from legacy.common import Common, subscripted
from legacy.dinpt import DINPT
from legacy.formats import WRITE, Format
from legacy.fortran import DEXP, DLOG
from legacy.newpge import NEWPGE
from legacy.space import SPACE

NBLK = subscripted(10, 11, 9, 12)
CRDTYP = subscripted("PRINT", "POSITION", "VELOCITY", "EFEMERIS", "ACCURACY", "STOP")
AAPRT = {  # GUESSED: the blanks
    1: subscripted("      ", "      ", "      ", "      "),
    2: subscripted("      ", "   1  ", "   2  ", "   3  "),
}

FORMAT_501 = Format(
    501,
    (
        "",
        " AN ERROR HAS BEEN DETECTED READING THE FOLLOWING CARD",  # GUESSED: no blanks after it
        10 * " " + "{}",
        " EXECUTION DELETED",
        " ",
    ),
)
FORMAT_604 = Format(
    604,
    (
        "",
        " THE FOLLOWING REQUIRED CARD TYPES WERE NOT INPUT ON THE FIRST PROBLEM"
        " -- EXECUTION DELETED",
    ),
)
FORMAT_606 = Format(606, (10 * " " + "{}",))
FORMAT_652 = Format(
    652,
    (
        " PRINT      {:1PD}" + 6 * " " + 4 * "{}",
        " POSITION   " + 4 * "{:1PD}",
        " VELOCITY   " + 3 * "{:1PD}",
        " EFEMERIS   " + 4 * "{:1PD}",
        " ACCURACY   {:1PD}",
        " STOP       " + 3 * "{:1PD}",
        " PROBLEM    {:I5}",
    ),
)


def INPUT(C: Common) -> None:
    V, F = C.V, C.F
    VI, IPRT, IPRTI, INCHK = C.VI, C.IPRT, C.IPRTI, C.INCHK
    C.IPG = 0
    C.KL = -77777
    for I in range(1, 16 + 1):  # 1
        for J in range(1, 7 + 1):
            V[I, J] = 0.0  # 10
    for I in range(1, 80 + 1):
        for J in range(1, 4 + 1):
            F[I, J] = 0.0  # 20
    # NOTE VI is set once, so a problem inherits from the first, not from the one before it.
    V[3, 5] = VI[1]
    V[1, 1] = VI[2]
    V[1, 2] = VI[3]
    V[1, 3] = VI[4]
    V[1, 4] = VI[5]
    V[3, 2] = VI[6]
    V[3, 3] = VI[7]
    V[3, 4] = VI[8]
    V[3, 1] = VI[9]
    V[1, 5] = VI[10]
    V[1, 6] = VI[11]
    V[1, 7] = VI[12]
    V[4, 5] = VI[13]
    V[2, 5] = VI[14]
    V[2, 6] = VI[15]
    V[2, 7] = VI[16]
    for I in 1, 2, 3, 4:
        IPRT[I] = IPRTI[I]  # 30
    while True:
        WRD, WD = DINPT(C)  # 100
        if WRD == "PRINT ":  # 110
            V[3, 5] = WD[2]
            IX = subscripted(*C.ICARD.options)  # 111
            for I in 2, 3, 4:
                IPRT[I] = 0  # 113
            for I in 1, 2, 3:
                ISUB = IX[I]
                if ISUB != 0:
                    IPRT[ISUB + 1] = 1
                # 112
            INCHK[1] = 0
            continue
        if WRD == "POSITI":  # 120
            V[1, 1] = WD[2]
            V[1, 2] = WD[3]
            V[1, 3] = WD[4]
            V[1, 4] = WD[5]
            INCHK[2] = 0
            continue
        if WRD == "VELOCI":  # 130
            V[3, 2] = WD[2]
            V[3, 3] = WD[3]
            V[3, 4] = WD[4]
            INCHK[3] = 0
            continue
        if WRD == "EFEMER":  # 140
            V[3, 1] = WD[2]
            V[1, 5] = WD[3]
            V[1, 6] = WD[4]
            V[1, 7] = WD[5]
            INCHK[4] = 0
            continue
        if WRD == "ACCURA":  # 150
            V[4, 5] = WD[2]
            INCHK[5] = 0
            continue
        if WRD == "STOP  ":  # 160
            V[2, 5] = WD[2]
            V[2, 6] = WD[3]
            V[2, 7] = WD[4]
            INCHK[6] = 0
            continue
        if WRD == "PROBLE":  # 170
            KLT = int(WD[2])
        else:
            if C.INERR != 1:  # 500
                NEWPGE(C)
            SPACE(C, 5)
            WRITE(C, FORMAT_501, C.ICARD.image)
            C.INERR = 1
            continue
        if C.IENTRY == 0:  # 600
            if any(INCHK[I] != 0 for I in range(1, 6 + 1)):
                # 601
                NEWPGE(C)  # 602
                WRITE(C, FORMAT_604)
                for I in range(1, 6 + 1):
                    if INCHK[I] != 0:
                        WRITE(C, FORMAT_606, CRDTYP[I].ljust(12))
                    # 605
                C.INERR = 1
            C.IENTRY = 1  # 649
            for I in 1, 2, 3, 4:  # INFERRED
                IPRTI[I] = IPRT[I]  # INFERRED
            VI[1] = V[3, 5]
            VI[2] = V[1, 1]
            VI[3] = V[1, 2]
            VI[4] = V[1, 3]
            VI[5] = V[1, 4]
            VI[6] = V[3, 2]
            VI[7] = V[3, 3]
            VI[8] = V[3, 4]
            VI[9] = V[3, 1]
            VI[10] = V[1, 5]
            VI[11] = V[1, 6]
            VI[12] = V[1, 7]
            VI[13] = V[4, 5]
            VI[14] = V[2, 5]
            VI[15] = V[2, 6]
            VI[16] = V[2, 7]
        # NOTE INERR is never cleared: after one bad card the rest of the job is only checked.
        if C.INERR == 0:  # 650
            break
    C.NBODY = C.NBODYI
    C.NBLOCK = 0
    for I in 1, 2, 3, 4:
        if IPRT[I] != 0:  # 660
            C.NBLOCK = C.NBLOCK + NBLK[I]
    NEWPGE(C)
    C.KL = KLT
    APRT = {}
    for I in 1, 2, 3, 4:
        J = IPRT[I] + 1
        APRT[I] = AAPRT[J][I]  # 651
    WRITE(
        C,
        FORMAT_652,
        V[3, 5],
        *APRT.values(),
        V[1, 1],
        *[V[1, J] for J in (2, 3, 4)],
        *[V[3, J] for J in (2, 3, 4)],
        V[3, 1],
        *[V[1, J] for J in (5, 6, 7)],
        V[4, 5],
        *[V[2, J] for J in (5, 6, 7)],
        C.KL,
    )
    NEWPGE(C)
    # C  DIMENSIONAL CONVERSION FACTORS
    V[1, 5] = V[1, 5] / C.RAD
    V[4, 7] = V[1, 5] * V[1, 6]
    V[5, 5] = V[4, 7] * V[1, 6]
    V[5, 6] = V[5, 5] * V[1, 5]
    V[6, 5] = V[5, 6] * V[1, 6]
    V[6, 6] = V[6, 5] * V[1, 5]
    # C  EPHEMERIS DATA
    V[1, 7] = -V[1, 7]
    V[5, 7] = 1.0 + V[1, 7]
    F[1, 4] = V[5, 7]
    F[5, 4] = -V[1, 7]
    C.NBODY = 2
    C.NBODY = 4 * C.NBODY - 3
    # C  NONDIMENSIONALIZATION
    for J in 2, 3:
        V[J, 5] = V[J, 5] * V[1, 5]
        V[2, J + 4] = V[2, J + 4] / V[1, 6]  # 50
    V[2, 1] = V[1, 1] * V[1, 5]
    V[4, 1] = V[3, 1] * V[1, 5]
    for J in 2, 3, 4:
        V[2, J] = V[1, J] / V[1, 6]
        V[4, J] = V[3, J] / V[4, 7]  # 51
    # C  INITIALIZATION OF MISCELANEOUS VALUES
    V[3, 6] = DEXP(
        1.13756474179255
        + 0.509713741462307 * DLOG(V[4, 5])
        + 0.14560181279278e-2 * DLOG(V[4, 5]) ** 2
    )
    C.ITRAT = 3
    C.KOUNT = 1
    V[13, 3] = V[2, 1] + V[3, 5]
