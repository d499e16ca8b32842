"""The page's files, the same whether they are served or exported."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files
from importlib.resources.abc import Traversable

from vmass.presentation.page import VERSION_LINE

INDEX = "index.html"


def page_files(pyodide: str = "") -> dict[str, bytes]:
    """Each by its address. Given the address of `pyodide`, the page asks no server."""
    found = dict(_files_under(files("vmass.web") / "page"))
    found["styles/paper.css"] = (files("vmass.presentation") / "styles" / "paper.css").read_bytes()
    index = found[INDEX].decode().replace("{version}", escape(VERSION_LINE))
    found[INDEX] = index.replace("{pyodide}", escape(pyodide)).encode()
    return found


def _files_under(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in folder.iterdir():
        if entry.is_dir():
            yield from _files_under(entry, f"{prefix}{entry.name}/")
        elif entry.name.endswith((".html", ".css", ".js")):
            yield prefix + entry.name, entry.read_bytes()
