"""The inside of a worker process: take a job, run it, report, and never outlive the server."""

import enum
import importlib
import io
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterable
from multiprocessing.connection import Connection
from typing import Any

from catalog.web.problems import Problem, blaming_the_request

_NICENESS = 10


class Report(enum.Enum):
    """What a worker tells the server. Each comes with a value, which is None for the first two."""

    WORKING = enum.auto()
    COMPILING = enum.auto()
    RESULT = enum.auto()
    PROBLEM = enum.auto()
    TRACEBACK = enum.auto()


def work(server: Connection, modules: Iterable[str]) -> None:
    """Import ``modules``, and then run the jobs that come from the server."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches us too; the server acts on it.
    threading.Thread(target=_exit_with_server, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)  # Lookups come first.
    sys.stderr = _NoTerminal(sys.stderr.buffer, line_buffering=True)
    _report_compilation(server)
    for name in modules:
        importlib.import_module(name)
    try:
        while True:
            function, arguments = server.recv()
            server.send((Report.WORKING, None))
            server.send(_outcome(function, arguments))
    except (EOFError, OSError):
        return  # The server has gone.


def _outcome(function: Any, arguments: tuple[Any, ...]) -> tuple[Report, Any]:
    try:
        with blaming_the_request():
            return Report.RESULT, function(*arguments)
    except Problem as problem:
        return Report.PROBLEM, problem
    except Exception:
        return Report.TRACEBACK, traceback.format_exc()


def _exit_with_server() -> None:
    """Wait for the server to end, even by SIGKILL. Kernels release the GIL, so this gets to run."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class _NoTerminal(io.TextIOWrapper):
    """Keeps progress bars out of the server's log."""

    def isatty(self) -> bool:
        return False


def _report_compilation(server: Connection) -> None:
    """Tell the server while Numba compiles.

    A job that was killed for the time that this takes would leave nothing compiled, and so would
    every job after it.
    """
    from numba.core import event

    class Reporter(event.Listener):
        depth = 0

        def on_start(self, _: Any) -> None:
            self.depth += 1
            if self.depth == 1:
                server.send((Report.COMPILING, None))

        def on_end(self, _: Any) -> None:
            self.depth -= 1
            if self.depth == 0:
                server.send((Report.WORKING, None))

    event.register("numba:compile", Reporter())
