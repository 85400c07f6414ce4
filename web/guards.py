"""Refuse a request that is too large, or that does not come from this machine's own pages."""

import re
import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from inforce.base.diagnostics import InforceError
from inforce.evaluation import EVENT_BYTES

from .failures import RefusalError, failure
from .messages import say
from .uploads import MEGABYTE, UPLOAD_BYTES

_LOOPBACK = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:[0-9]{1,5})?")
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class RequestGuard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        nonce = scope.setdefault("state", {})["nonce"] = secrets.token_urlsafe(16)
        headers, limit, received = Headers(scope=scope), UPLOAD_BYTES.get(scope["path"], EVENT_BYTES), 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise RefusalError(413, _too_large(limit))
            return message

        async def stamped(message: Message) -> None:
            if message["type"] == "http.response.start":
                policy = {"Content-Security-Policy": _POLICY.format(nonce=nonce)}
                MutableHeaders(scope=message).update(_HEADERS | policy)
            await send(message)

        if refusal := _refusal(scope["method"], headers, limit):
            await failure(Request(scope), refusal)(scope, receive, stamped)
        else:
            await self._app(scope, counted, stamped)


def _refusal(method: str, headers: Headers, limit: int) -> RefusalError | None:
    hosts = [host.lower() for host in headers.getlist("host")]
    # Another site's name can be made to resolve to loopback, so the name itself is checked.
    if len(hosts) != 1 or not _LOOPBACK.fullmatch(hosts[0]):
        return RefusalError(403, say.error("foreign_host"))
    from_elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site")
    follows_a_link = method == "GET" and headers.get("sec-fetch-dest") == "document"
    foreign_origin = any(origin.lower() != f"http://{hosts[0]}" for origin in headers.getlist("origin"))
    if foreign_origin or (from_elsewhere and not follows_a_link):
        return RefusalError(403, say.error("foreign_origin"))
    length = headers.get("content-length", "")
    return RefusalError(413, _too_large(limit)) if length.isdecimal() and int(length[:20]) > limit else None


def _too_large(limit: int) -> InforceError:
    return say.error("too_large", megabytes=limit // MEGABYTE)
