"""Figures against their targets, and an exit code that tells whether all were reached."""

from __future__ import annotations

import os
import platform
from collections.abc import Mapping
from importlib.metadata import version


class Targets:
    def __init__(self) -> None:
        self.missed: list[str] = []
        libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
        print(f"Python {platform.python_version()}, {libraries}, {platform.machine()}, {os.cpu_count()} cores")

    def expect(self, what: str, figure: str, target: str, is_reached: bool) -> None:
        print(f"  {what:<30}{figure:<30}{target:<18}{'ok' if is_reached else 'MISSED'}", flush=True)
        if not is_reached:
            self.missed.append(what)

    def close(self) -> None:
        if self.missed:
            raise SystemExit(f"Missed: {'; '.join(self.missed)}")
        print("All targets are reached.")


def print_stages(times: Mapping[str, float], unit: str) -> None:
    print(f"      {unit}: " + ", ".join(f"{stage} {time:.3g}" for stage, time in times.items()), flush=True)
