"""Stored 129×22 lookups over loopback, on an idle server and while it generates designs.

Run ``python scripts/benchmarks/service.py``. It starts its own ``nolh serve``, and takes about a
minute once the kernels are compiled. The load comes from this process, on the same machine.

At a fixed rate, latency counts from when each request was due, so a stall is charged to every
request that it delays. "New seed" rows ask for a different variant each time, which defeats the
server's memory of recent answers.
"""

import asyncio
import contextlib
import itertools
import os
import re
import subprocess
import sys
import tempfile
import time

import numpy as np

SECONDS = 5
CONNECTIONS = 16
RATE = 500
STORED = "/v1/design?n=129&k=22"
SEEDS = itertools.count()


@contextlib.contextmanager
def server():
    """The port of a server with the usual limits and an empty cache."""
    command = [sys.executable, "-c", "from catalog.cli import main; main()", "serve", "--port=0"]
    with tempfile.TemporaryDirectory() as cache:
        options = {"env": os.environ | {"NOLH_CACHE_DIR": cache}, "stderr": subprocess.PIPE}
        with subprocess.Popen(command, text=True, **options) as process:
            try:
                yield int(re.search(r"127\.0\.0\.1:(\d+)", process.stderr.readline())[1])
            finally:
                process.terminate()


@contextlib.asynccontextmanager
async def connection(port):
    """A bare keep-alive client. A full one would take more of the machine than the server does."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)

    async def get(address):
        writer.write(f"GET {address} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        body = await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
        if not head.startswith(b"HTTP/1.1 200"):
            raise RuntimeError(f"{address}: {body.decode()}")
        return body

    with contextlib.closing(writer):
        yield get


async def load(port, address, rate):
    """Requests a second, and each one's latency. Without a rate, as many as the server takes."""
    start, tickets, latencies = time.perf_counter(), itertools.count(), []

    async def client():
        async with connection(port) as get:
            while True:
                due = start + next(tickets) / rate if rate else time.perf_counter()
                if due >= start + SECONDS:
                    return
                await asyncio.sleep(due - time.perf_counter())
                await get(address.format(seed=next(SEEDS)))
                latencies.append(time.perf_counter() - due)

    await asyncio.gather(*(client() for _ in range(CONNECTIONS)))
    return len(latencies) / (time.perf_counter() - start), np.array(latencies)


async def generate(port, sizes):
    """Ask for one design after another that is not stored."""
    async with connection(port) as get:
        for n in sizes:
            if b'"source":"generated"' not in await get(f"/v1/design?n={n}&k=41"):
                raise RuntimeError(f"{n}×41 was not generated")


async def main(port):
    await generate(port, [600])  # Any compiling happens here.
    print(f"{'':44}{'requests/s':>11}{'median ms':>11}{'99% ms':>9}")
    sizes = itertools.count(601)
    for label, address, rate, generations in [
        ("idle, flat out", STORED, None, 0),
        ("generating, flat out", STORED, None, 1),
        (f"generating, {RATE} a second", STORED, RATE, 1),
        (f"both workers generating, {RATE} a second", STORED, RATE, 2),
        ("generating, new seed each time, flat out", STORED + "&seed={seed}", None, 1),
    ]:
        stop = asyncio.Event()
        until_stopped = itertools.takewhile(lambda _, stop=stop: not stop.is_set(), sizes)
        searches = asyncio.gather(*(generate(port, until_stopped) for _ in range(generations)))
        throughput, latencies = await load(port, address, rate)
        stop.set()
        await searches
        median, tail = 1000 * np.quantile(latencies, [0.5, 0.99])
        print(f"{label:44}{throughput:11.0f}{median:11.1f}{tail:9.1f}")


if __name__ == "__main__":
    with server() as port:
        asyncio.run(main(port))
