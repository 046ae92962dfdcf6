"""Serves the page on the loopback address until the user stops it."""

import logging
import os
import signal
import socket
import tempfile
import threading
import webbrowser
from pathlib import Path

from waitress.server import create_server

from faultbook.messages.problems import refusal
from faultbook.messages.terminal import say, tell, words
from faultbook.page.app import create_app
from faultbook.page.guards import LOOPBACK, UPLOAD_BYTES
from faultbook.page.site import Site


def serve(folder: Path, port: int, *, browser: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise refusal("not_a_folder", file=str(folder))
    with (
        _open_socket(port) as listener,
        tempfile.TemporaryDirectory(prefix="faultbook-", ignore_cleanup_errors=True) as scratch,
    ):
        keys = Path.home() / "faultbook-keys"
        site = Site(folder.resolve(), listener.getsockname()[1], Path(scratch), keys)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a busy moment is no fault
        server = create_server(
            create_app(site), sockets=[listener], max_request_body_size=UPLOAD_BYTES
        )
        address = f"http://{LOOPBACK}:{site.port}/?token={site.token}"
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        say(address)
        tell(words("page.serving"))
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        try:
            server.run()  # returns on Ctrl+C
        finally:
            if site.run:
                site.run.stop()


def _open_socket(port: int) -> socket.socket:
    """Open the server's socket. On Windows, waitress would share a port that is in use."""
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        raise refusal("port_unusable", port=port, reason=reason) from None
