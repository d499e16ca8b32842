"""Each medium written from its published layout, with none of the code under test."""

from string import ascii_uppercase

# Octal, as the 7094's manuals give them: a column's holes, and the two six-bit codes.
HOLES = {" ": 0, "+": 0o4000, "-": 0o2000, ".": 0o4102, "$": 0o2102, "*": 0o2042, ",": 0o1102}
HOLES |= {"/": 0o1400, "=": 0o102, "(": 0o1042, ")": 0o4042}
INTERNAL = {" ": 0o60, "+": 0o20, "-": 0o40, ".": 0o33, "$": 0o53, "*": 0o54, ",": 0o73}
INTERNAL |= {"/": 0o61, "=": 0o13, "(": 0o74, ")": 0o34}
TAPE = {" ": 0o20, "+": 0o60, "-": 0o40, ".": 0o73, "$": 0o53, "*": 0o54, ",": 0o33}
TAPE |= {"/": 0o21, "=": 0o13, "(": 0o34, ")": 0o74}
for digit in range(10):
    HOLES[str(digit)], INTERNAL[str(digit)], TAPE[str(digit)] = 0o1000 >> digit, digit, digit or 10
for index, letter in enumerate(ascii_uppercase):
    zone, digit = index // 9, index % 9 + 1 + (index >= 18)
    HOLES[letter] = 0o4000 >> zone | 0o1000 >> digit
    INTERNAL[letter], TAPE[letter] = 0o20 * (zone + 1) + digit, 0o20 * (3 - zone) + digit
# Stand-ins: the 029's plus, the end-of-file punch 7-8, a record mark, and two for no character.
HOLES |= {"@": 0o4012, "#": 0o6, "%": 0o700, "?": 0o6000}
TAPE |= {"@": 0o76, "#": 0o17, "|": 0o32, "?": 0o52}
INTERNAL |= {"@": 0o36, "#": 0o17, "|": 0o72, "?": 0o52}

MARK = None


def columns(card):
    return [HOLES[each] for each in card.ljust(80)] if isinstance(card, str) else card


def with_parity(codes, parity):
    wanted = {"even": 0, "odd": 1}.get(parity)
    return bytes(c | 0o100 * (wanted is not None and c.bit_count() % 2 != wanted) for c in codes)


def halves(card, parity):
    return with_parity([half for c in columns(card) for half in (c >> 6, c & 0o77)], parity)


def records(cards, code=TAPE, parity="even", width=84, block=1):
    """A card that is a list of columns is an object deck's, and goes on tape in binary."""
    if block > 1:
        cards = [
            "".join(c.ljust(width) for c in cards[at : at + block])
            for at in range(0, len(cards), block)
        ]
    return [
        with_parity([code[each] for each in card.ljust(width)], parity)
        if isinstance(card, str)
        else card and halves(card + [0] * 4, parity and "odd")
        for card in cards
    ]


def p7b(records):
    return b"".join(b"\x8f" if r is MARK else bytes([r[0] | 0x80]) + r[1:] for r in records)


def tap(records):
    def framed(record):
        length = len(record).to_bytes(4, "little")
        return length + record + bytes(len(record) % 2) + length

    return b"".join(bytes(4) if record is MARK else framed(record) for record in records)


def cbn(cards, parity="odd"):
    return p7b([card if card is MARK else halves(card, parity) for card in cards])


def crd(cards):
    return b"".join(halves(card, None) for card in marks_as_cards(cards))


def sim_card(cards):
    return b"".join(
        (c << 4).to_bytes(2, "little") for card in marks_as_cards(cards) for c in columns(card)
    )


def jones(cards, kind="H80"):
    spare = [0o7777] if kind == "H82" else []
    data = kind.encode()
    for card in marks_as_cards(cards):
        row = spare + columns(card) + spare
        pairs = zip(row[::2], row[1::2], strict=True)
        data += b"\x80\x80\x80" + b"".join((a << 12 | b).to_bytes(3, "big") for a, b in pairs)
    return data


def raw(cards):
    lines = ("~" if c is MARK else "~raw" + "".join(f"{h:04o}" for h in columns(c)) for c in cards)
    return "".join(f"{line}\n" for line in lines).encode()


def marks_as_cards(cards):
    return ["#EOF" if card is MARK else card for card in cards]


def on_tape(container, **layout):
    return lambda cards: container([*records(cards, **layout), MARK, MARK])


CARD_FILES = {
    "cbn": cbn,
    "cbn, no parity": lambda cards: cbn(cards, None),
    "crd": crd,
    "sim_card": sim_card,
    "H80": jones,
    "H82": lambda cards: jones(cards, "H82"),
    "raw": raw,
}
TAPES = {
    f"{container.__name__}, {name} code, {parity} parity, {width} x {block}": on_tape(
        container, code=code, parity=parity, width=width, block=block
    )
    for container in (p7b, tap)
    for name, code in (("tape", TAPE), ("internal", INTERNAL))
    for parity in ("even", "odd", None)
    for width in (80, 84)
    for block in (1, 2, 21)
}
MEDIA = CARD_FILES | TAPES
