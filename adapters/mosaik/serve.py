"""Serves a simulator class that mosaik would have run in its own process.

Usage: serve.py MODULE:CLASS HOST:PORT
"""

import importlib
import os
import sys


def main() -> int:
    module, name = sys.argv.pop(1).split(":")
    sys.path[0] = os.getcwd()
    try:
        simulator = getattr(importlib.import_module(module), name)
    except ModuleNotFoundError as error:
        if not (error.name or "").startswith("mosaik_api"):
            raise
        package = error.name.replace("_", "-")
        sys.exit(f"{sys.executable} lacks {error.name}. Run pip install {package}, or set \"interpreter\".")
    # Its base class shows which release of mosaik's API package it was written for.
    for base in reversed(simulator.__mro__):
        api = sys.modules.get(base.__module__)
        if hasattr(api, "start_simulation"):
            return api.start_simulation(simulator())
    sys.exit(f"{name} is no mosaik simulator. Name a subclass of mosaik_api_v3.Simulator.")


if __name__ == "__main__":
    sys.exit(main())
