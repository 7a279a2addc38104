"""One module for each component, named by its key."""

from importlib import import_module

from ..spec import Component, Input

GROUPS = (
    ("surface_radius", "directions", "quad_mesh", "solve_net", "panels"),
    ("quick_net",),
    ("weights",),
    ("sample",),
    ("analyse",),
    ("transform", "offset"),
    ("classify", "deconstruct"),
    ("workshop",),
    ("set_out", "joints", "ribs", "unroll"),
    ("moulds", "schedule"),
    ("bake", "export"),
    ("save", "load"),
    ("self_test",),
)
"""The keys of the components that stand together in a section of the ribbon, between two dividers."""
COMPONENTS: dict[str, Component] = {
    key: getattr(import_module(f".{key}", __name__), key) for group in GROUPS for key in group
}
CHOICES: dict[str, Input] = {port.name: port for each in COMPONENTS.values() for port in each.inputs if port.choices}
"""The inputs that take one of a few words. Those of one name offer the same words on all components."""
