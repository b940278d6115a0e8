"""The HTTP side: loopback only, with every route behind a fresh secret. The routes are internal."""

import asyncio
import re
import secrets
import socket
import webbrowser
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import trame_client
from aiohttp import web
from trame_vtk.modules import common as trame_vtk

from cranktrain import files
from cranktrain.design import attachment, reading
from cranktrain.errors import CranktrainError
from cranktrain.workbench.session import Session

_HOST = "127.0.0.1"
_PAGE = Path(__file__).with_name("page")
_LIBRARIES = {
    "vue.js": Path(trame_client.__file__).parent / "module/vue3-www/vue.global.js",
    "vtk.js": Path(trame_vtk.serve_path) / "trame-vtk.js",
}
_HEADERS = {
    # Vue compiles its templates with eval; nothing may come from, or go to, another origin.
    "Content-Security-Policy": "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


def serve(source: str, port: int, open_browser: bool) -> None:
    session, secret = Session(source), secrets.token_urlsafe(24)
    try:
        listener = socket.create_server((_HOST, port))
    except (OSError, OverflowError) as error:
        raise CranktrainError(f"Port {port} cannot be used ({error}). Choose another, or leave --port out.") from None
    address = f"http://{_HOST}:{listener.getsockname()[1]}/?secret={secret}"

    async def announce(_: web.Application) -> None:
        print(address, flush=True)
        if open_browser:
            asyncio.get_running_loop().run_in_executor(None, webbrowser.open, address)

    app = application(session, secret)
    app.on_startup.append(announce)
    try:
        web.run_app(app, sock=listener, print=None, access_log=None, shutdown_timeout=1)
    finally:
        session.close()


def application(session: Session, secret: str) -> web.Application:
    public = {
        f"/{name}": path for name, path in ({file.name: file for file in _PAGE.glob("*.*s")} | _LIBRARIES).items()
    }

    @web.middleware
    async def guard(request: web.Request, handler: _Handler) -> web.StreamResponse:
        """Only the page's scripts and style, which hold nothing of the user's, need no secret."""
        if request.path in public or secrets.compare_digest(
            request.query.get("secret", "").encode(errors="replace"), secret.encode()
        ):
            try:
                response = await handler(request)
            except CranktrainError as error:
                response = web.json_response({"error": str(error)}, status=400)
        else:
            response = web.Response(status=403, text="Open the whole address that `cranktrain workbench` printed.")
        response.headers.update(_HEADERS)
        return response

    async def file(request: web.Request) -> web.StreamResponse:
        return web.FileResponse(public.get(request.path, _PAGE / "index.html"))

    async def state(_: web.Request) -> web.Response:
        return web.json_response(session.state())

    async def result(_: web.Request) -> web.Response:
        return web.json_response({"outcome": session.outcome, "scene": session.scene})

    async def act(request: web.Request) -> web.Response:
        try:
            name, *arguments = await request.json()
            action, types = _actions(session)[name]
            if list(map(type, arguments)) != types:
                raise TypeError
        except (ValueError, TypeError, KeyError, RecursionError):
            raise CranktrainError("The workbench does not know that request. Reload the page.") from None
        action(*arguments)
        return await state(request)

    async def upload(request: web.Request) -> web.Response:
        role, name = request.query.get("role", "file"), request.query.get("name", "upload")
        limit = reading.MAX_BYTES if role == "design" else attachment.MAX_BYTES
        files.check_size(name, request.content_length or 0, limit)
        data = bytearray()
        async for piece in request.content.iter_any():
            data += piece
            files.check_size(name, len(data), limit)
        session.upload(role, name, bytes(data))
        return await state(request)

    async def download(request: web.Request) -> web.Response:
        kind, stem = request.match_info["kind"], re.sub(r"[^A-Za-z0-9._-]", "_", session.document.stem)
        if kind == "zip":
            body = await session.cad()
        else:
            body = (await session.report() if kind == "html" else session.document.text).encode(errors="replace")
        return web.Response(body=body, headers={"Content-Disposition": f'attachment; filename="{stem}.{kind}"'})

    app = web.Application(middlewares=[guard], client_max_size=3 * reading.MAX_BYTES)
    app.add_routes([web.get(path, file) for path in ("/", *public)])
    app.add_routes(
        [web.get("/state", state), web.get("/result", result), web.get("/download/{kind:toml|html|zip}", download)]
    )
    app.add_routes([web.post("/act", act), web.post("/upload", upload)])
    return app


def _actions(session: Session) -> dict[str, tuple[Callable[..., Any], list[type]]]:
    return {
        "preset": (session.open_preset, [str]),
        "edit": (session.edit, [str, str]),
        "text": (lambda text: session.document.open(text, session.document.stem), [str]),
        "unfix": (session.unfix_weights, []),
        "pin": (session.pin, [bool]),
        "adopt": (session.adopt, [int, int]),
        "start": (session.start, [str]),
    }
