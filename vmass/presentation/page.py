"""What the HTML pages share: each is one file, with its styles and pictures inside it."""

from base64 import b64encode
from html import escape
from importlib.resources import files

from vmass.version import VERSION

VERSION_LINE = f"Made by virtual-mass {VERSION}"
PAGE_END = f"<footer>{VERSION_LINE}</footer>\n</main>\n</body>\n</html>\n"


def page_start(title: str, *styles: str) -> str:
    """Everything up to the page's content; `styles` name files in `styles/`."""
    folder = files("vmass.presentation") / "styles"
    css = "".join((folder / f"{name}.css").read_text("utf-8") for name in ("page", *styles))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'
        f"<title>{escape(title)}</title>\n<style>\n{css}</style>\n</head>\n<body>\n<main>\n"
        f"<h1>{escape(title)}</h1>\n"
    )


def figure(svg: str, caption: str) -> str:
    # As an image, each picture keeps its own element ids and style rules.
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return (
        f'<figure><img src="{source}" alt="{escape(caption)}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>\n"
    )


def table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    """A table of plain text, which scrolls by itself where the screen is narrow."""
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    body = "".join(
        f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>\n" for row in rows
    )
    return (
        f'<div class="scroll"><table>\n<thead><tr>{head}</tr></thead>\n'
        f"<tbody>\n{body}</tbody></table></div>\n"
    )
