"""Lets in only the page that the command itself has opened."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_HEADERS = {
    "content-security-policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}


class Guard:
    """The token is the first part of every path. The Host check stops a foreign name that resolves to this machine."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        if headers.get("host") not in self._hosts:
            return "The editor answers to 127.0.0.1 alone; open the address that `linkstat edit` has printed."
        own = f"http://{headers['host']}"
        if headers.get("origin", own) != own:
            return "Another site may not use the editor."
        if not secrets.compare_digest(
            scope["path"].lstrip("/").partition("/")[0].encode(errors="replace"), self._token
        ):
            return "The token is missing, or from an earlier start; open the address that `linkstat edit` has printed."
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        app = self._app
        if scope["type"] != "lifespan" and (refusal := self._refusal(scope)):
            app = WebSocketClose() if scope["type"] == "websocket" else PlainTextResponse(refusal, 403)
        await app(scope, receive, send_with_headers)
