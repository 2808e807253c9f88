"""A simulator that a test scripts by its parameters, and that reports what it is told."""

import sys
from typing import Any, Generator

import mosaik_api_v3


class Probe(mosaik_api_v3.Simulator):
    """`next` (the next step), `says` (the output `out`), `dated` (its time) and `finally_` are expressions."""

    def __init__(self) -> None:
        super().__init__({"extra_methods": ["tune"]})
        self.calls: list = []
        self.count = 0
        self.scope: dict = {}
        self.script: dict = {"says": "time", "dated": "time", "finally_": "0", "asks": []}

    def init(self, sid: str, time_resolution: float, meta: dict = {}, lists: dict = {}, **script: Any) -> dict:
        node = {"public": True, "params": ["leaves"], "attrs": ["in", "aux", "out", "seen", "calls"], **lists}
        leaf = {"public": False, "params": [], "attrs": ["in", "out"]}
        self.meta.update({"models": {"Node": node, "Leaf": leaf}, **meta})
        following = "time + 1" if self.meta["type"] == "time-based" else "None"
        self.script.update({"next": following, **script})
        self.calls.append(["init", sid, repr(time_resolution)])
        return self.meta

    def tune(self, *args: Any, **keywords: Any) -> None:
        self.calls.append(["tune", args, keywords])

    def create(self, num: int, model: str, leaves: int = 0) -> list:
        self.calls.append(["create", num, model])
        eids = [f"n{self.count + k}" for k in range(num)]
        self.count += num
        below = lambda eid: [{"eid": f"{eid}.{k}", "type": "Leaf", "rel": [eid]} for k in range(leaves)]
        return [{"eid": eid, "type": model, "children": below(eid)} for eid in eids]

    def setup_done(self) -> None:
        self.calls.append(["setup_done"])

    def step(self, time: int, inputs: dict, *max_advance: int, **_: Any) -> Generator:
        answers = []
        for method, *args in self.script["asks"]:
            answers.append((yield getattr(self.mosaik, method)(*args)))
        values = [value for attrs in inputs.values() for sources in attrs.values() for value in sources.values()]
        self.scope = dict(time=time, inputs=inputs, values=values, answers=answers, max_advance=max_advance)
        return self.evaluate("next")

    def get_data(self, outputs: dict) -> dict:
        known = {"seen": self.scope["inputs"], "calls": self.calls, "out": self.evaluate("says")}
        known = {name: value for name, value in known.items() if value is not None}
        data = {eid: {name: known[name] for name in names if name in known} for eid, names in outputs.items()}
        return {**data, "time": self.evaluate("dated")}

    def finalize(self) -> None:
        self.evaluate("finally_")

    def evaluate(self, name: str) -> Any:
        modules = {module: __import__(module) for module in ("os", "signal", "threading")}
        return eval(self.script[name], {**modules, **self.scope})


if __name__ == "__main__":
    sys.exit(mosaik_api_v3.start_simulation(Probe()))
