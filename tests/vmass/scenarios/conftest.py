import json

import pytest


@pytest.fixture
def fly(command):
    """Fly the text of a file, and return what was printed; for JSON, its first problem."""

    def run(text, *words, form="json"):
        status, out, err = command("propagate", "-", "--format", form, *words, stdin=text)
        assert status == 0, err
        return json.loads(out)["problems"][0] if form == "json" else out

    return run
