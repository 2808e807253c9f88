"""Houses whose load peaks in the evening: a time-based mosaik simulator."""

import math

import mosaik_api_v3

META = {"type": "time-based", "models": {"House": {"public": True, "params": ["peak_kw"], "attrs": ["kw"]}}}
STEP_SECONDS = 900


class Houses(mosaik_api_v3.Simulator):
    def __init__(self) -> None:
        super().__init__(META)
        self.peaks: dict[str, float] = {}
        self.share = 0.0

    def init(self, sid: str, time_resolution: float) -> dict:
        self.resolution = time_resolution
        return self.meta

    def create(self, num: int, model: str, peak_kw: float) -> list[dict]:
        eids = [f"House_{len(self.peaks) + k}" for k in range(num)]
        self.peaks.update(dict.fromkeys(eids, peak_kw))
        return [{"eid": eid, "type": model} for eid in eids]

    def step(self, time: int, inputs: dict, max_advance: int) -> int:
        hour = time * self.resolution / 3600 % 24
        self.share = 0.25 + 0.75 * math.exp(-(((hour - 19) / 2) ** 2))
        return time + round(STEP_SECONDS / self.resolution)

    def get_data(self, outputs: dict) -> dict:
        return {eid: {"kw": self.peaks[eid] * self.share} for eid in outputs}
