"""The warning that one of our hooks into numba's private parts does not fit the installed numba."""

import warnings

import numba

_has_warned = False


class FallbackWarning(UserWarning):
    """About the installation, so no message blames it on the user's file."""


def warn_of_misfit(hook: str, error: Exception) -> None:
    """Warn once in a process, however many hooks fail."""
    global _has_warned
    if not _has_warned:
        _has_warned = True
        cause = str(error).strip().partition("\n")[0].partition(" (")[0][:120]
        warnings.warn(
            f"numba {numba.__version__} does not fit our {hook} ({type(error).__name__}: {cause}), "
            "so stock numba is used; the results are right, but compiling takes longer",
            FallbackWarning,
            stacklevel=2,
        )
