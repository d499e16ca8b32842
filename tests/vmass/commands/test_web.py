import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest


def test_it_prints_its_address_and_serves_the_page():
    words = [sys.executable, "-m", "vmass", "web", "--port", "0", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            address = urlsplit(process.stdout.readline().decode().strip())
            assert address.hostname == "127.0.0.1"
            connection = HTTPConnection(address.netloc, timeout=30)
            connection.request("GET", address.path)
            assert b"<h1>The Virtual Mass</h1>" in connection.getresponse().read()
        finally:
            process.terminate()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--port", "65536"], "not a port"),
        (["--pyodide", "."], "goes with --export"),
        (["--export", "site", "--port", "0"], "no --port"),
        (["--export", ""], "name is empty"),
        (["--export", "file"], "is a file"),
        (["--export", "site", "--pyodide", "nowhere"], "no copy of Pyodide"),
    ],
)
def test_bad_options_write_nothing(command, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    status, _, err = command("web", *words)
    assert (status, cause in err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]
