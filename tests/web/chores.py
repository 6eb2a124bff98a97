"""Jobs for the pool's tests. They stand apart so that a worker need not import pytest."""

import os
import time
from pathlib import Path

import numba
from numba.core import event

_successor = numba.njit(lambda x: x + 1)


def wait_for(folder):
    """Sign in to a folder, and return this process's id once a file ``go`` appears there."""
    (Path(folder) / f"{os.getpid()}.pid").touch()
    while not (Path(folder) / "go").exists():
        time.sleep(0.01)
    return os.getpid()


def compile_for(seconds):
    """Compile a real function, in which Numba is held up for a while."""

    class Delay(event.Listener):
        def on_start(self, _):
            time.sleep(seconds)

        def on_end(self, _):
            pass

    with event.install_listener("numba:compile", Delay()):
        return _successor(1)


def fail(error):
    raise error
