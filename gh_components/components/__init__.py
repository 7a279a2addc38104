"""One module for each component, named by its key."""

from importlib import import_module

from ..spec import Component

_KEYS = (
    *("surface_radius", "directions", "quad_mesh", "solve_net", "panels", "quick_net", "weights"),
    *("analyse", "transform", "offset", "classify", "deconstruct"),
    *("workshop", "joints", "unroll", "moulds", "schedule"),
    *("bake", "export", "save", "load", "self_test"),
)
COMPONENTS: dict[str, Component] = {key: getattr(import_module(f".{key}", __name__), key) for key in _KEYS}
