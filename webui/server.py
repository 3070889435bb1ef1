"""Waitress, set up for this service."""

from __future__ import annotations

import json
import logging
import socket
from typing import Any

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server

from webui.problems import Problem
from webui.service import MAX_REQUEST_BYTES, TOO_LARGE
from webui.turns import RUNNING, WAITING

# Beyond one thread for each analysis that runs or waits, so that pages and /healthz always have some.
SPARE_THREADS = 8


class _Refusal:
    """Waitress refuses some requests before the application sees them. This gives those the API's error shape."""

    def __init__(self, error: Any) -> None:
        self._status = f"{error.code} {error.reason}"
        message = TOO_LARGE if error.code == 413 else f"The request isn't valid HTTP: {error.body}."
        self._body = json.dumps(Problem(message, error.code).to_dict()).encode()

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        return self._status, [("Content-Type", "application/json")], self._body


class _Parser(HTTPRequestParser):
    error: Any

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if self.error and not isinstance(self.error, _Refusal):
            self.error = _Refusal(self.error)
            # Waitress would otherwise answer "100 Continue", and take in the body that it has just refused.
            self.expect_continue = False
        return consumed


class _Channel(HTTPChannel):
    parser_class = _Parser


def server_for(app: Flask, listener: socket.socket) -> Any:
    # Waitress warns of a queue whenever a request finds no idle thread, even while its threads are still starting.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        app,
        sockets=[listener],
        threads=RUNNING + WAITING + SPARE_THREADS,
        connection_limit=400,
        asyncore_use_poll=True,
        max_request_body_size=MAX_REQUEST_BYTES,
        # The thread that reads sockets waits for the interpreter's lock after each read, so reads are large.
        recv_bytes=1 << 20,
        ident="srgm",
    )
    server.channel_class = _Channel
    return server
