"""Serves the page, and passes its questions on."""

import asyncio
import base64
import json
import mimetypes
import secrets
import socket
import sys
import threading
import time
import zlib
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, HTTPConnection, Request
from starlette.responses import Response
from starlette.routing import Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket, WebSocketDisconnect

from linkstat.errors import InputError, LinkstatError
from linkstat.library import examples
from linkstat.model.document import schema
from linkstat.reading.text import MOST_BYTES
from linkstat.reading.tokens import parameters_in, renamed
from linkstat.units import whole_option
from linkstat.web.editor.converting import in_units
from linkstat.web.editor.guard import Guard
from linkstat.web.editor.storage import EMPTY, Storage, editable, example
from linkstat.web.editor.workers import Worker

HOST = "127.0.0.1"
SECONDS = {"request": 10.0, "pose": 30.0, "stroke": 60.0, "question": 300.0}
_QUESTIONS = ("check", "capacity", "optimise", "plate", "report")
# A report runs its own script, apart from the editor and its storage.
_APART = "sandbox allow-scripts allow-modals; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'"


async def _body(request: Request) -> bytes:
    too_large = HTTPException(413, f"The request is past the limit of {MOST_BYTES // 10**6} MB.")
    if int(request.headers.get("content-length", 0)) > MOST_BYTES:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(SECONDS["request"]):
            async for chunk in request.stream():
                body += chunk
                if len(body) > MOST_BYTES:
                    raise too_large
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408, "The request did not arrive in time.") from None
    return bytes(body)


async def _object(request: Request) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(found := json.loads(await _body(request)), dict):
            return found
    raise HTTPException(400, "A JSON object belongs here.")


def _json(answer: dict[str, Any]) -> Response:
    """In ASCII, whose escapes also carry a file's or folder's name that is not UTF-8."""
    return Response(json.dumps(answer, allow_nan=False), media_type="application/json")


def _refused(_: HTTPConnection, error: Exception) -> Response:
    """To the page this is an answer like any other, which it shows."""
    return _json({"error": str(error)})


class _Site:
    def __init__(self, storage: Storage) -> None:
        self._storage, self._downloads = storage, dict[str, bytes]()
        self._workers = {name: Worker(SECONDS[name], 10 * (name != "pose")) for name in ("pose", "stroke", "question")}

    @asynccontextmanager
    async def lifespan(self, _: Starlette) -> AsyncIterator[None]:
        for name in ("pose", "stroke"):
            await self._workers[name].start()
        yield
        for worker in self._workers.values():
            await worker.stop()

    async def start(self, _: Request) -> Response:
        return _json({"schema": schema(), "examples": examples(), "empty": EMPTY, **self._storage.opened()})

    async def version(self, request: Request) -> Response:
        return _json({"version": self._storage.version((await _object(request)).get("name"))})

    async def names(self, _: Request) -> Response:
        return _json({"names": self._storage.names()})

    async def open(self, request: Request) -> Response:
        return _json(self._storage.open((await _object(request)).get("name")))

    async def convert(self, request: Request) -> Response:
        given = await _object(request)
        return _json({"data": await run_in_threadpool(in_units, editable(given.get("data")), given.get("units"))})

    async def uses(self, request: Request) -> Response:
        """The formulas that name a parameter, each with what it would be under another name."""
        given = await _object(request)
        formulas, names = given.get("formulas"), given.get("parameters")
        if not (isinstance(formulas, list) and isinstance(names, list)):
            raise InputError('this needs the lists "formulas" and "parameters"')
        known, old, new = set(map(str, names)), str(given.get("old")), str(given.get("new"))
        using = [each for each in formulas if old in parameters_in(each, known)]
        return _json({"uses": [[each, renamed(each, known, old, new)] for each in using]})

    async def example(self, request: Request) -> Response:
        return _json({"data": example((await _object(request)).get("name"))})

    async def save(self, request: Request) -> Response:
        given = await _object(request)
        keys = (given.get(key) for key in ("data", "name", "version"))
        return _json(self._storage.save(*keys, anyway=given.get("anyway") is True, new=given.get("new") is True))

    async def follow(self, line: WebSocket) -> None:
        """Over a WebSocket, because a browser spends longer on a request than the answer takes."""
        name = line.url.path.rpartition("/")[2]
        await line.accept()
        with suppress(WebSocketDisconnect):
            while True:
                question = await line.receive_text()
                try:
                    answer = await self._workers[name].ask(name, question.encode())
                except LinkstatError as error:
                    answer = bytes(_refused(line, error).body)
                await line.send_text(answer.decode())

    async def ask(self, request: Request) -> Response:
        answer = json.loads(
            await self._workers["question"].ask(request.url.path.rpartition("/")[2], await _body(request))
        )
        self._downloads = {name: base64.b64decode(text) for name, text in answer.pop("files", {}).items()}
        return _json(answer | {"files": list(self._downloads)})

    async def cancel(self, _: Request) -> Response:
        await self._workers["question"].cancel()
        return _json({})

    async def download(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in self._downloads:
            raise HTTPException(404, "This is no longer kept; ask the editor for it again.")
        headers = {} if name.endswith(".pdf") else {"content-security-policy": _APART}
        return Response(self._downloads[name], headers=headers, media_type=mimetypes.guess_type(name)[0])

    def app(self, token: str) -> Starlette:
        mimetypes.add_type("text/javascript", ".js")  # Windows may say otherwise, and modules then do not load
        posts = {"start": self.start, "version": self.version, "example": self.example, "save": self.save}
        posts |= {"list": self.names, "open": self.open, "convert": self.convert}
        posts |= {"uses": self.uses, "cancel": self.cancel} | dict.fromkeys(_QUESTIONS, self.ask)
        routes = [
            *(Route(f"/{name}", answer, methods=["POST"]) for name, answer in posts.items()),
            *(WebSocketRoute(f"/{name}", self.follow) for name in ("pose", "stroke")),
            Route("/files/{name}", self.download),
            Mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True)),
        ]
        return Starlette(
            routes=[Mount(f"/{token}", routes=routes)],
            lifespan=self.lifespan,
            exception_handlers={LinkstatError: _refused},
        )


def _listening(port: int | str | None, folder: Path) -> socket.socket:
    """A browser keeps unsaved work by port, so a folder gets the same one every time that it is free."""
    usual = 20_000 + zlib.crc32(bytes(folder)) % 10_000
    for each in [*range(usual, usual + 10), 0] if port is None else [whole_option("port", port, 0, 65_535)]:
        # asyncio sends small answers at once only on a socket that names its protocol.
        listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, sys.platform != "win32")
        try:
            listener.bind((HOST, each))
            listener.listen()
        except OSError as error:
            listener.close()
            cause = error.strerror
        else:
            return listener
    raise InputError(f"port: {port} cannot be used ({cause}); choose another, or leave it out")


class Editor(NamedTuple):
    address: str
    thread: threading.Thread

    def wait(self) -> None:
        with suppress(KeyboardInterrupt):
            while self.thread.is_alive():
                time.sleep(0.2)  # after an interrupted join, Python 3.11 would take the thread for ended


@contextmanager
def running(storage: Storage, port: int | str | None = None) -> Iterator[Editor]:
    """In a thread of its own, so that it starts from Jupyter too."""
    with _listening(port, storage.folder) as listener:
        token, own = secrets.token_hex(16), listener.getsockname()[1]
        config = uvicorn.Config(
            Guard(_Site(storage).app(token), token, own),
            loop="asyncio",
            ws="websockets-sansio",
            ws_max_size=MOST_BYTES,
            ws_per_message_deflate=False,
            log_config=None,
            log_level="critical",
            access_log=False,
            proxy_headers=False,
            timeout_keep_alive=60,
            timeout_graceful_shutdown=1,
        )
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield Editor(f"http://{HOST}:{own}/{token}/", thread)
        finally:
            server.should_exit = True
            thread.join(10)
