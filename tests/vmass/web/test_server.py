import json
import socket
from http.client import HTTPConnection

import pytest

import vmass
from tests.vmass.web.conftest import SAMPLE
from vmass.web import server as web_server
from vmass.web.messages import MOST_REQUEST_BYTES
from vmass.web.server import MOST_AT_ONCE, Server

ABOUT = b'{"ask": "about"}'


def begun(server, method, path, body=None, **headers):
    connection = HTTPConnection(*server.server_address, timeout=30)
    given = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request(method, path, body, {"Content-Type": "application/json"} | given)
    return connection.getresponse()


def status(*arguments, **headers):
    with begun(*arguments, **headers) as response:
        response.read()
        return response.status


def test_it_listens_on_loopback_alone(server):
    assert server.socket.getsockname()[0] == "127.0.0.1"


def test_the_page_names_its_version_and_asks_for_no_pyodide(server):
    with begun(server, "GET", "/?x") as response:
        page = response.read().decode()
    assert "Made by virtual-mass 1." in page
    assert '<meta name="pyodide" content="">' in page


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_page_is_answered(server, name):
    host = f"{name}:{server.server_address[1]}"
    assert status(server, "POST", "/answer", ABOUT, Host=host, Origin=f"http://{host}") == 200


@pytest.mark.parametrize("method", ["GET", "POST", "OPTIONS"])
@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Host", "other.example:{}"),
        ("Host", "127.0.0.1.other.example:{}"),
        ("Host", "127.0.0.1"),
        ("Host", ""),
        ("Origin", "http://other.example"),
        ("Origin", "http://127.0.0.1:{}0"),
        ("Origin", "https://127.0.0.1:{}"),
        ("Origin", "null"),
    ],
)
def test_another_host_or_origin_is_refused(server, method, header, value):
    given = {header: value.format(server.server_address[1])}
    assert status(server, method, "/" if method == "GET" else "/answer", **given) == 403


@pytest.mark.parametrize(
    "path", ["/../server.py", "/%2e%2e/server.py", "/styles/../main.js", "/styles/", "/server.py"]
)
def test_only_the_pages_own_files_are_served(server, path):
    assert status(server, "GET", path) == 404


def test_what_a_form_could_send_is_refused(server):
    assert status(server, "POST", "/answer", Content_Type="text/plain") == 415


@pytest.mark.parametrize("length", ["-1", "x", "", "1e3"])
def test_a_request_needs_its_length(server, length):
    assert status(server, "POST", "/answer", Content_Length=length) == 411


def test_a_large_request_is_refused_unread(server):
    assert status(server, "POST", "/answer", Content_Length="9" * 5000) == 413
    assert status(server, "POST", "/answer", b" " * (MOST_REQUEST_BYTES + 1)) == 413


def test_runs_at_once_are_limited_and_hanging_up_ends_one(server, monkeypatch, capsys):
    endless = {"ask": "run", "arithmetic": "ieee", "deck": SAMPLE.replace("1.D-7", "1D-12")}
    runs = [begun(server, "POST", "/answer", json.dumps(endless)) for _ in range(MOST_AT_ONCE)]
    with monkeypatch.context() as patch:
        patch.setattr(web_server, "_SECONDS_OF_PATIENCE", 0.01)
        assert status(server, "POST", "/answer", ABOUT) == 503
    for response in runs:
        response.close()
    assert all(server.turns.acquire(timeout=20) for _ in runs)
    server.turns.release(MOST_AT_ONCE)
    assert capsys.readouterr().err == ""


def test_a_port_in_use_is_an_error_only_if_it_was_asked_for(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(vmass.InputError, match=f"port {port}: it is in use"):
            Server(port)
        monkeypatch.setattr(web_server, "USUAL_PORT", port)
        with Server() as other:
            assert other.server_address[1] != port
