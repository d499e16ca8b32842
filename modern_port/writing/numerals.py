"""Arrays of doubles as the text that `repr` gives, several times as fast, by way of orjson."""

import re

import numpy as np
import orjson

from modern_port.checks import Floats

_SHORT_EXPONENT = re.compile(r"e-(?=\d\D)")


def json_list(numbers: Floats, nan: str | None = None) -> str:
    """Nested lists with no blanks. NaN and infinity are null, unless `nan` spells the first."""
    sizes = np.abs(numbers)
    # orjson spells these in another way, so they go through it as null and are put in after.
    is_apart = ((sizes >= 1e-5) & (sizes < 1e-4)) | (sizes >= 1e16)
    plain = np.ascontiguousarray(np.where(is_apart, np.nan, numbers))
    text = orjson.dumps(plain, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    if ((sizes >= 1e-9) & (sizes < 1e-5)).any():
        text = _SHORT_EXPONENT.sub("e-0", text)
    if not is_apart.any():
        return text if nan is None else text.replace("null", nan)
    words = map(repr, numbers[is_apart | np.isnan(numbers)].tolist())
    spellings = dict.fromkeys(("nan", "inf", "-inf"), "null") if nan is None else {"nan": nan}
    return text.replace("null", "%s") % tuple(spellings.get(word, word) for word in words)


def cells(numbers: Floats, nan: str = "nan") -> list[str]:
    """The text of each number of a column, or of each row of a table, with commas between."""
    if not len(numbers):
        return []
    text = json_list(numbers, nan)
    return text[1:-1].split(",") if numbers.ndim == 1 else text[2:-2].split("],[")
