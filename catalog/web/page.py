"""The page's files, and the routes that only it uses. These may change with any release."""

import functools
from pathlib import Path

from fastapi import APIRouter, Request, Response

from catalog.web import bodies, replies, views
from catalog.web.problems import Problem
from catalog.web.responses import respond
from catalog.web.routes import service_of

router = APIRouter(include_in_schema=False)

# Spelt out, because some systems' own tables call a script plain text, and browsers then refuse it.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


@functools.cache
def _files() -> dict[str, replies.Reply]:
    """All are read at once, so that a name in a request is only ever a key, and never a path."""
    return {
        path.name: replies.of_bytes(path.read_bytes(), _MEDIA_TYPES[path.suffix])
        for path in (Path(__file__).parent / "static").iterdir()
        if path.suffix in _MEDIA_TYPES
    }


@router.get("/")
async def home(request: Request) -> Response:
    return respond(request, _files()["index.html"])


@router.get("/static/{name}")
async def static(request: Request, name: str) -> Response:
    if name not in _files():
        raise Problem(404, "the page has no such file")
    return respond(request, _files()[name])


@router.get("/page/sizes")
async def sizes(request: Request) -> Response:
    return respond(request, await service_of(request).table(views.stored_sizes))


@router.post("/page/factors")
async def factors(request: Request) -> Response:
    service = service_of(request)
    text = await bodies.read(request, service.limits)
    return respond(request, await service.pool.run(views.factor_rows, text))


@router.post("/page/preview")
async def preview(request: Request) -> Response:
    service = service_of(request)
    order, _ = await bodies.read_order(request, service.limits)
    return respond(request, await service.pool.run(views.preview, order, service.limits))
