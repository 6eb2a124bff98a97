"""Real servers on loopback, and ways to keep them busy."""

import contextlib
import threading
import time

import httpx

from catalog.web.limits import Limits
from catalog.web.server import Server

PATIENCE = 300
STORED = "/v1/design?n=129&k=22"
#: A request that takes minutes and compiles nothing.
ENDLESS = "/v1/design?n=500&k=50&method=random&G=1000000"


@contextlib.contextmanager
def serving(**limits):
    """A client of a server that runs in a thread of this process."""
    server = Server("127.0.0.1", 0, Limits(**limits))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        with connect(server.url) as client:
            yield client
    finally:
        server.should_exit = True
        thread.join()


def connect(url):
    return httpx.Client(base_url=url, timeout=PATIENCE, trust_env=False)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the condition never came to hold"
        time.sleep(0.02)


def wait_for_jobs(client, count):
    wait_until(lambda: client.get("/healthz").json()["jobs"] == count)
