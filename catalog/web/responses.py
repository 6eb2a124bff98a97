"""Replies and problems as HTTP responses."""

import json
from dataclasses import asdict
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import Response

from catalog.web.problems import Problem
from catalog.web.replies import Reply

RETRY_SECONDS = 5
# Proxies refuse a response whose headers pass a few kilobytes.
_MOST_WARNINGS, _LONGEST_WARNING = 5, 500

_SAFETY = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}


def respond(request: Request, reply: Reply) -> Response:
    """The reply; or 304, if the client has it already."""
    headers = dict(_SAFETY)
    if request.method == "GET":
        headers |= {"ETag": reply.etag, "Cache-Control": "no-cache"}
        held = request.headers.get("if-none-match", "").split(",")
        if {"*", _opaque(reply.etag)} & set(map(_opaque, held)):
            return Response(status_code=304, headers=headers)
    if reply.filename:
        headers["Content-Disposition"] = f'attachment; filename="{reply.filename}"'
    response = Response(reply.body, headers=headers, media_type=reply.media_type)
    for warning in reply.warnings[:_MOST_WARNINGS]:
        response.headers.append("NOLH-Warning", _header_text(warning))
    return response


def refuse(problem: Problem) -> Response:
    body = asdict(problem)
    status = body.pop("status")
    headers = _SAFETY | ({"Retry-After": str(RETRY_SECONDS)} if status == 503 else {})
    return Response(json.dumps(body), status, headers, "application/json")


def _opaque(etag: str) -> str:
    return etag.strip().removeprefix("W/")


def _header_text(message: str) -> str:
    """Percent-encode all but plain words, since a message may quote a factor's name.

    >>> _header_text("factor '<b>\\r\\n' is 5% off")
    "factor '%3Cb%3E%0D%0A' is 5%25 off"
    """
    while len(text := quote(message, safe=" '():;=[]", errors="replace")) > _LONGEST_WARNING:
        message = message[: min(len(message) - 1, _LONGEST_WARNING)]
    return text.strip()
