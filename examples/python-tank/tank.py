"""A water tank with a drain, as a simulator in Python."""

from __future__ import annotations

import math
from typing import Any, Mapping

import consort


class Tank(consort.Model):
    """Level' = inflow / area - level / tau, solved exactly between events and published at each step."""

    inputs = {"inflow": consort.Port("real", kind="signal", unit="m3/s")}
    outputs = {"level": consort.Port("real", kind="signal", unit="m")}
    # No input makes it publish before its next step.
    lookahead = consort.NEVER

    def __init__(self, parameters: Mapping[str, Any], context: consort.Context) -> None:
        super().__init__(parameters, context)
        self.level = self.inflow = 0.0
        self.now = self.due = context.start

    def advance(self, time: int) -> None:
        tau = self.parameters["tau"]
        steady = self.inflow * tau / self.parameters["area"]
        self.level = steady + (self.level - steady) * math.exp(-self.context.seconds(time - self.now) / tau)
        self.now = time

    def get_next_event_time(self) -> float:
        return self.due

    def execute_model(self, time: int) -> None:
        self.advance(time)
        self.emit("level", self.level)
        self.due = time + self.context.ticks(self.parameters["step"])

    def set_input_event(self, time: int, port: str, value: float) -> None:
        self.advance(time)
        self.inflow = value


consort.serve(Tank)
