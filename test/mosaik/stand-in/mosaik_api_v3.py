"""A stand-in for mosaik's Python API: the simulator's end of the protocol, and no more."""

import inspect
import json
import socket
import struct
import sys
import traceback
from typing import Any, Callable

REQUEST, SUCCESS, FAILURE = range(3)


class Simulator:
    mosaik: "Master"

    def __init__(self, meta: dict) -> None:
        self.meta = {"api_version": "3.0", "type": "time-based", **meta}

    def init(self, sid: str, time_resolution: float) -> dict:
        return self.meta

    def setup_done(self) -> None:
        pass

    def finalize(self) -> None:
        pass


class Master:
    """Any other attribute is a request, which a simulator makes by yielding it."""

    def __init__(self, connection: socket.socket) -> None:
        self.stream = connection.makefile("rwb")

    def __getattr__(self, method: str) -> Callable[..., list]:
        return lambda *args: [method, args, {}]

    def write(self, *message: Any) -> None:
        body = json.dumps(message).encode()
        self.stream.write(struct.pack(">I", len(body)) + body)
        self.stream.flush()

    def read(self) -> list:
        (length,) = struct.unpack(">I", self.stream.read(4))
        return json.loads(self.stream.read(length))

    def finish(self, result: Any) -> Any:
        if not inspect.isgenerator(result):
            return result
        try:
            request, number = next(result), 0
            while True:
                self.write(REQUEST, number, request)
                kind, echoed, content = self.read()
                assert echoed == number
                request = result.send(content) if kind == SUCCESS else result.throw(RuntimeError(*content))
                number += 1
        except StopIteration as end:
            return end.value


def start_simulation(simulator: Simulator) -> int:
    host, port = sys.argv[-1].split(":")
    if "--remote" in sys.argv:
        with socket.create_server((host, int(port))) as server:
            connection, _ = server.accept()
    else:
        connection = socket.create_connection((host, int(port)))
    master = simulator.mosaik = Master(connection)
    while True:
        _, number, (method, args, keywords) = master.read()
        if method == "stop":
            simulator.finalize()
            return 0
        try:
            master.write(SUCCESS, number, master.finish(getattr(simulator, method)(*args, **keywords)))
        except Exception as error:
            # mosaik's API sends no failure for init either.
            if method == "init":
                raise
            master.write(FAILURE, number, [type(error).__name__, str(error), traceback.format_exc()])
