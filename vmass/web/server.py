"""The page and its answers, offered to this machine's own browser and to nobody else."""

import errno
import socket
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import PurePosixPath
from socketserver import ThreadingTCPServer
from threading import BoundedSemaphore
from typing import Any

from modern_port.errors import InputError
from vmass.web.answers import answer
from vmass.web.messages import MOST_REQUEST_BYTES
from vmass.web.site import INDEX, page_files

LOOPBACK = "127.0.0.1"
# A browser keeps the deck by the page's address, so the port should be the same each time.
USUAL_PORT = 1966
MOST_AT_ONCE = 4
_SECONDS_OF_PATIENCE = 20
_MOST_MIB_DISCARDED = 64
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


class Server(ThreadingTCPServer):
    """Listens from the moment it is made. With no `port`, on the usual one if that is free."""

    daemon_threads = True
    request_queue_size = 64
    # On Windows this would let two servers share a port.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, port: int | None = None) -> None:
        self.files = {f"/{name}": content for name, content in page_files().items()}
        self.turns = BoundedSemaphore(MOST_AT_ONCE)
        try:
            super().__init__((LOOPBACK, USUAL_PORT if port is None else port), _Handler)
        except OSError as error:
            if port is not None:
                cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
                raise InputError(f"cannot listen on port {port}: {cause}") from None
            super().__init__((LOOPBACK, 0), _Handler)
        port = self.server_address[1]
        self.address = f"http://{LOOPBACK}:{port}/"
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}

    def handle_error(self, request: Any, client_address: Any) -> None:
        # A page stops a run by hanging up.
        if not isinstance(sys.exception(), ConnectionError | TimeoutError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = _SECONDS_OF_PATIENCE
    disable_nagle_algorithm = True

    def parse_request(self) -> bool:
        """Another site's page may send to this port, or point its own name at this address."""
        if not super().parse_request():
            return False
        host = self.headers.get("Host", "").lower()
        origin = self.headers.get("Origin", f"http://{host}")
        if host in self.server.hosts and origin == f"http://{host}":
            return True
        self._refuse(HTTPStatus.FORBIDDEN, f"this server answers only {self.server.address}")
        return False

    def do_GET(self) -> None:
        path = self.path.partition("?")[0]
        path = f"/{INDEX}" if path == "/" else path
        if path in self.server.files:
            self._begin(HTTPStatus.OK, _TYPES[PurePosixPath(path).suffix])
            self.wfile.write(self.server.files[path])
        else:
            self._refuse(HTTPStatus.NOT_FOUND, "there is no such page")

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if self.path != "/answer":
            self._refuse(HTTPStatus.NOT_FOUND, "there is no such page")
        elif self.headers.get_content_type() != "application/json":
            self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "a request must be application/json")
        elif not length.isdecimal():
            self._refuse(HTTPStatus.LENGTH_REQUIRED, "a request must give its length")
        elif float(length) > MOST_REQUEST_BYTES:
            limit = f"the page takes up to {MOST_REQUEST_BYTES >> 20} MiB at a time"
            self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, limit)
            self._discard_body()
        else:
            self._answer(self.rfile.read(int(float(length))))

    def _answer(self, request: bytes) -> None:
        if not self.server.turns.acquire(timeout=_SECONDS_OF_PATIENCE):
            self._refuse(HTTPStatus.SERVICE_UNAVAILABLE, "the server is busy with other runs")
            return
        try:
            self._begin(HTTPStatus.OK, "application/x-ndjson")
            answer(request, self._send_line)
        finally:
            self.server.turns.release()

    def _discard_body(self) -> None:
        """A browser that is cut off while it sends never reads the refusal."""
        self.connection.shutdown(socket.SHUT_WR)
        for _ in range(_MOST_MIB_DISCARDED):
            if not self.rfile.read(2**20):
                return

    def _send_line(self, line: str) -> None:
        self.wfile.write(f"{line}\n".encode())

    def _refuse(self, status: HTTPStatus, cause: str) -> None:
        self._begin(status, "text/plain")
        self._send_line(cause)

    def _begin(self, status: HTTPStatus, kind: str) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Content-Security-Policy", "frame-ancestors 'none'")
        self.end_headers()

    def log_message(self, format: str, *args: object) -> None:
        pass
