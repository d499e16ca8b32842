"""The printer's request: a deck's pages, each sent as soon as it is full."""

import io

from vmass.decks.labels import labels_in
from vmass.decks.page_text import FORM_FEED
from vmass.web.jobs import Progress, TooMuchWork, arithmetic_of
from vmass.web.keypunch import deck_of
from vmass.web.messages import Reply, Request

MOST_PAGES = 5000


def run(request: Request, reply: Reply) -> None:
    """The texts of the pages, joined, are what `vmass run` prints."""
    deck, paper = deck_of(request), _Paper(reply)
    try:
        deck.write_printout(
            paper, "text", arithmetic=arithmetic_of(request), progress=Progress(reply)
        )
    finally:
        paper.send_page()


class _Paper(io.StringIO):
    """Holds the page that is being printed."""

    def __init__(self, reply: Reply) -> None:
        super().__init__()
        self._reply = reply
        self._pages = 0

    def write(self, text: str) -> int:
        if text.startswith(FORM_FEED):
            self.send_page()
            self._pages += 1
            if self._pages > MOST_PAGES:
                raise TooMuchWork(f"{MOST_PAGES:,} pages")
        return super().write(text)

    def send_page(self) -> None:
        if text := self.getvalue():
            self.seek(0)
            self.truncate()
            self._reply({"page": {"text": text, "labels": list(labels_in(text))}})
