"""Arrays of doubles as the text that `repr` gives, several times as fast, by way of orjson."""

import numpy as np
import orjson

from modern_port.checks import Floats


def json_list(numbers: Floats, *, nulls: bool = True) -> str:
    """Nested lists with no blanks. NaN and infinity are null, unless `nulls` is off."""
    sizes = np.abs(numbers)
    # orjson spells these in another way, so they go through it as null and are put in after.
    is_apart = ((sizes >= 1e-5) & (sizes < 1e-4)) | ~(sizes < 1e16)
    plain = np.ascontiguousarray(np.where(is_apart, np.nan, numbers))
    text = orjson.dumps(plain, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    if ((sizes >= 1e-9) & (sizes < 1e-5)).any():
        for digit in "6789":
            text = text.replace(f"e-{digit},", f"e-0{digit},").replace(
                f"e-{digit}]", f"e-0{digit}]"
            )
    if not is_apart.any():
        return text
    spelt = map(repr, numbers[is_apart].tolist())
    words = ["null" if "n" in word else word for word in spelt] if nulls else spelt
    return text.replace("null", "%s") % tuple(words)


def cells(numbers: Floats) -> list[str]:
    """The text of each number of a column, or of each row of a table, with commas between."""
    if not len(numbers):
        return []
    text = json_list(numbers, nulls=False)
    return text[1:-1].split(",") if numbers.ndim == 1 else text[2:-2].split("],[")
