"""A battery that keeps the draw from the grid under a limit: an event-based mosaik simulator."""

import sys

import mosaik_api_v3

MODEL = {"public": True, "params": ["capacity_kwh"], "attrs": ["load_kw", "limit_kw", "grid_kw", "stored_kwh"]}


class Battery(mosaik_api_v3.Simulator):
    def __init__(self) -> None:
        super().__init__({"type": "event-based", "models": {"Battery": MODEL}})
        self.time = 0
        self.stored_kwh = self.charge_kw = self.grid_kw = 0.0

    def init(self, sid: str, time_resolution: float) -> dict:
        self.hours_per_tick = time_resolution / 3600
        return self.meta

    def create(self, num: int, model: str, capacity_kwh: float) -> list[dict]:
        self.capacity_kwh = capacity_kwh
        return [{"eid": "Battery", "type": model}]

    def step(self, time: int, inputs: dict, max_advance: int) -> None:
        stored = self.stored_kwh + self.charge_kw * (time - self.time) * self.hours_per_tick
        self.stored_kwh = min(max(stored, 0.0), self.capacity_kwh)
        self.time = time
        load = sum(inputs["Battery"]["load_kw"].values())
        spare = min(inputs["Battery"]["limit_kw"].values()) - load
        is_able = self.stored_kwh < self.capacity_kwh if spare > 0 else self.stored_kwh > 0
        self.charge_kw = spare if is_able else 0.0
        self.grid_kw = load + self.charge_kw

    def get_data(self, outputs: dict) -> dict:
        return {"Battery": {"grid_kw": self.grid_kw, "stored_kwh": self.stored_kwh}}


if __name__ == "__main__":
    sys.exit(mosaik_api_v3.start_simulation(Battery()))
