"""Serve the workbench on loopback, and nowhere else."""

import contextlib
import errno
import os
import signal
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn

from inforce.base.decoding import system_cause
from inforce.base.text import Lang

from .app import create_app
from .messages import say
from .state import ServerState

LOOPBACK = "127.0.0.1"

_LONGEST_REQUEST_HEAD = 1 << 20
"""A decision's link holds its whole event."""


def serve(folder: Path, port: int, lang: Lang, announce: Callable[[str], None]) -> None:
    """Returns once interrupted. With port 0, the system picks one."""
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        # Closing the terminal must also remove the uploads.
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGINT))
    with _listening(port) as listener, contextlib.closing(ServerState(folder, lang)) as state:
        config = uvicorn.Config(
            create_app(state),
            http="h11",
            ws="none",
            lifespan="off",
            log_level="warning" if os.environ.get("INFORCE_DEBUG") else "critical",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
            h11_max_incomplete_event_size=_LONGEST_REQUEST_HEAD,
        )
        with contextlib.suppress(KeyboardInterrupt):
            announce(f"http://{LOOPBACK}:{listener.getsockname()[1]}/")
            uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise say.error("port_taken", port=port) from None
        raise say.error("cannot_listen", port=port, cause=system_cause(error)) from None
