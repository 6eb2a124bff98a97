"""``nolh serve``"""

import contextlib
import logging
from typing import Annotated

import typer

from catalog.cli.running import say
from catalog.errors import require
from catalog.request import positive_number
from catalog.web.limits import Limits

_WEEK_SECONDS = 7 * 24 * 3600


def command(
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    workers: Annotated[
        int, typer.Option(min=1, max=256, help="Processes for searches and other slow jobs.")
    ] = Limits.workers,
    queue: Annotated[
        int, typer.Option(min=0, help="Jobs that may wait for a worker.")
    ] = Limits.queue,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long a job may run.")
    ] = Limits.time_limit,
    max_cells: Annotated[
        int, typer.Option(min=1, help="The most rows times columns to build.")
    ] = Limits.max_cells,
    max_body_mb: Annotated[
        float, typer.Option(help="The longest body of a request.")
    ] = Limits.max_body_mb,
    cache_mb: Annotated[
        float, typer.Option(help="The size to which the cache of generated designs is trimmed.")
    ] = Limits.cache_mb,
    access_log: Annotated[bool, typer.Option("--access-log", help="Log every request.")] = False,
) -> None:
    """Serve the catalog over HTTP, with a page to browse it."""
    limits = Limits(
        workers=workers,
        queue=queue,
        time_limit=positive_number("--time-limit", time_limit, below=_WEEK_SECONDS),
        max_cells=max_cells,
        max_body_mb=positive_number("--max-body-mb", max_body_mb),
        cache_mb=positive_number("--cache-mb", cache_mb),
    )
    for module in ("fastapi", "uvicorn", "cachetools", "openpyxl"):
        require(module, extra="serve")
    from catalog.web.server import Server

    server = Server(host, port, limits, access_log=access_log)
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("uvicorn.access").setLevel(logging.INFO)
    say(f"Serving the catalog at {server.url}; Ctrl-C stops it")
    with contextlib.suppress(KeyboardInterrupt):
        server.run()
