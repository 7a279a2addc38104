"""`lnet demo`: a run on an example, with the settings that suit it."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from lnet_core import examples

from .console import say
from .jobs import run

_FOR_ALL: dict[str, Any] = {"theta": "outline", "moulds": "5"}
_FOR_ONE: dict[str, dict[str, Any]] = {
    "wavy-roof": {"saddles": "roll", "spheres": 350},
    "torus": {"saddles": "roll"},
    "saddle": {"saddles": "roll"},
    # The shells' outlines wind into tips that are finer than the panels.
    "nautilus": {"theta": "auto"},
    "seashell": {"theta": "auto", "boundary": "whole"},
}
_RIVALS = {
    "theta": ("mesh",),
    "boundary": ("mesh",),
    "spheres": ("mesh", "size", "tolerance", "fit"),
    "moulds": ("tau", "radius", "sphere_share", "solver"),
    "saddles": ("solver",),
}
"""For each setting, the other flags with which the user takes that choice into their own hands."""


def demo(args: Namespace) -> None:
    if args.list:
        return say("\n".join(examples.NAMES))
    given = vars(args)
    chosen = {
        name: value
        for name, value in {**_FOR_ALL, **_FOR_ONE.get(args.name, {})}.items()
        if given[name] is None and not any(given[rival] for rival in _RIVALS[name])
    }
    run(Namespace(**{**given, **chosen, "file": f"example:{args.name}", "output": args.output or "lnet-demo"}))
