"""Where results go, and in what format. A named file is replaced whole or not at all."""

import errno
import io
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, BinaryIO, TextIO, TypeGuard, cast

from modern_port.errors import InputError

FileName = str | os.PathLike[str]
Target = FileName | IO[str] | IO[bytes]

# Names for a stream that the caller has opened, perhaps to append to a file.
_OPEN_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/")
_FORMAT_OF_ENDING = {"htm": "html", "xhtml": "html", "nml": "namelist"}
# Each tells another program what to expect in a file.
_PROMISING_ENDING = re.compile(
    "html|[ct]sv|json|xml|ya?ml|oem|pdf|e?ps|svg|png|jpe?g|gif|tiff?|webp|bmp|docx?|rtf|od[st]|"
    "xlsx?|np[yz]|mat|h5|hdf5|parquet|pkl|pickle|bsp|zip|gz|bz2|xz|tar|cbn|h8[02]|p7b|tap|"
    "crd|bcd|deck|namelist"
)


def is_file_name(path: object) -> TypeGuard[FileName]:
    if isinstance(path, str | os.PathLike):
        with suppress(TypeError, UnicodeError):
            return isinstance(os.fspath(path), str) and b"\0" not in os.fsencode(path)
    return False


@contextmanager
def replacing(name: FileName) -> Iterator[Path]:
    """Yield a path to write, which takes the place of `name` only if the block ends well."""
    if not os.fspath(name):
        raise InputError("the output file's name is empty")
    if Path(name).is_dir() or os.fspath(name).endswith(os.sep):
        raise _refusal(errno.EISDIR, name)
    if Path(name).exists() and not Path(name).is_file():
        yield Path(name)  # a device or a pipe cannot be replaced
        return
    target = Path(os.path.realpath(name))
    if target.exists() and not os.access(target, os.W_OK):
        raise _refusal(errno.EACCES, name)
    draft = target.with_name(f".vmass-{os.urandom(6).hex()}{target.suffix}")
    try:
        draft.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(name)) from None
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _refusal(code: int, name: FileName) -> OSError:
    return OSError(code, os.strerror(code), os.fspath(name))


@contextmanager
def open_output(target: Target | None, *, newline: str = "\n") -> Iterator[TextIO]:
    """Open a UTF-8 text result; `None` and "-" mean standard output. An open file stays open."""
    if target is None or target == "-":
        if sys.stdout is None:
            raise InputError("standard output is closed")
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="replace")
        yield sys.stdout
    elif _takes_text(target):
        yield cast(TextIO, target)
    else:
        with open_binary_output(target) as stream:
            text = io.TextIOWrapper(stream, "utf-8", "replace", newline)
            try:
                yield text
            finally:
                text.detach()


@contextmanager
def open_binary_output(target: Target | None) -> Iterator[BinaryIO]:
    """As `open_output`, for bytes."""
    if is_file_name(target) and target != "-":
        is_open = os.fspath(target).startswith(_OPEN_STREAMS)
        with (
            nullcontext(Path(target)) if is_open else replacing(target) as path,
            path.open("ab") as stream,
        ):
            yield stream
    elif target is None or target == "-" or _takes_text(target):
        with open_output(target) as text:
            if text.isatty() or not hasattr(text, "buffer"):
                raise InputError(
                    "this format is binary; give a file's name, or one opened with 'wb'"
                )
            text.flush()
            yield text.buffer
    else:
        yield cast(BinaryIO, target)


def _takes_text(target: object) -> bool:
    """Writing nothing tells the two kinds of open file apart, whatever class wraps them."""
    if is_file_name(target):
        return False
    if not hasattr(target, "write"):
        raise InputError(f"target must be a file's name or an open file, not {target!r:.60}")
    try:
        target.write("")
    except TypeError:
        return False
    except ValueError:
        raise InputError("the target file is closed, or not open for writing") from None
    return True


def name_and_ending(target: Target | None) -> tuple[object, str]:
    """The ending is in lower case and has no dot. It is empty for a file with no name."""
    name = getattr(target, "name", None) if hasattr(target, "write") else target
    return name, Path(name).suffix.lower()[1:] if is_file_name(name) else ""


def chosen_format(
    target: Target | None, asked: str | None, formats: Sequence[str], default: str | None = None
) -> str:
    """The format asked for; else the one that the file's ending names; else the default.

    That is the first of `formats` unless given. An ending that promises another kind of file is
    refused, and one that promises none, such as `.out`, gets the default.
    """
    if asked is not None:
        if not isinstance(asked, str) or asked not in formats:
            raise InputError(f"format must be one of {', '.join(formats)}, not {asked!r:.60}")
        return asked
    name, ending = name_and_ending(target)
    named = _FORMAT_OF_ENDING.get(ending, ending)
    if named in formats:
        return named
    if _PROMISING_ENDING.fullmatch(named):
        raise InputError(
            f"{name}: this cannot be written as .{ending}; the formats are {', '.join(formats)}"
        )
    return default or formats[0]


def refuse_overwriting(source: FileName, output: FileName | None) -> None:
    """Stop a result from taking the place of the input that it came from."""
    if output is None or output == "-" or not Path(output).is_file():
        return
    source = Path("/dev/stdin" if source == "-" else source)
    if source.is_file() and source.samefile(output):
        raise InputError(f"{output}: the output would replace the input; choose another name")
