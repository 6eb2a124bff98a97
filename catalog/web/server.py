"""Listening, and stopping promptly."""

import errno
import os
import socket

import uvicorn

from catalog import store
from catalog.web.app import create_app
from catalog.web.limits import Limits
from catalog.web.service import Service

_GRACE_SECONDS = 5


class Server(uvicorn.Server):
    """The service on a socket that is bound at once. Port 0 takes any that is free."""

    def __init__(self, host: str, port: int, limits: Limits, *, access_log: bool = False) -> None:
        store.folders()  # A bad NOLH_CATALOG_DIR is for whoever starts the server to hear of.
        self._listener = _listen(host, port)
        self._service = Service(limits)
        name = f"[{host}]" if ":" in host else host
        self.url = f"http://{name}:{self._listener.getsockname()[1]}"
        super().__init__(
            uvicorn.Config(
                create_app(self._service),
                log_config=None,
                access_log=access_log,
                timeout_graceful_shutdown=_GRACE_SECONDS,
            )
        )

    def run(self, sockets: list[socket.socket] | None = None) -> None:
        with self._listener:
            super().run(sockets or [self._listener])

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Uvicorn waits for open requests, and those that wait for a search would keep it for long.
        self._service.pool.close()
        await super().shutdown(sockets)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        flag = "--port" if error.errno in (errno.EADDRINUSE, errno.EACCES) else "--host"
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such host"
        raise OSError(f"cannot listen on {host}:{port}: {cause}; choose another {flag}") from None
    # Connections inherit this. Without it a short body waits 40 ms behind its own headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
