"""What every force has in common: it is a value, checked once and never changed."""

from dataclasses import fields

import numpy as np
from numpy.typing import ArrayLike

from modern_port.checks import Floats, float_array, require_finite, whole
from modern_port.errors import InputError


class Force:
    """Subclasses are frozen dataclasses, whose own comparison could not take arrays."""

    def _keep(self, **values: object) -> None:
        for value in values.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        vars(self).update(values)

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    def __setstate__(self, state: dict[str, object]) -> None:
        self._keep(**state)

    def _key(self) -> tuple[object, ...]:
        # Adding zero turns -0.0 into 0.0.
        return tuple(
            (value.shape, (value + 0.0).tobytes()) if isinstance(value, np.ndarray) else value
            for value in self.__getstate__().values()
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Force) or type(other) is not type(self):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _shown(self, *first: object, **options: tuple[object, object]) -> str:
        """A repr. Each option is a value and its default, and is left out if they agree."""
        given = [f"{name}={value!r}" for name, (value, usual) in options.items() if value != usual]
        return f"{type(self).__name__}({', '.join([*map(str, first), *given])})"


def checked_body(body: object) -> int | str:
    """Whether there is such a body is known only beside a system."""
    if isinstance(body, str) and body.strip():
        return str(body)
    if isinstance(body, bool | float | str) or body is None:
        raise InputError(f"body must be the index or the name of a body, not {body!r}")
    return whole("body", body)


def finite_array(name: str, values: ArrayLike) -> Floats:
    array = float_array(name, values)
    require_finite(name, array)
    return array
