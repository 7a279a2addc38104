"""The page of the manual that lists the components."""

from __future__ import annotations

from ..components import CHOICES, COMPONENTS
from ..spec import SECTIONS, Component, Input, Output

_HEAD = """\
# Components

<!-- Written by `python -m gh_components.builder` from gh_components/components. -->

The components are in Grasshopper's **LNet** tab. [Grasshopper](grasshopper.md) explains how to install and wire them.
Only a component's first input is required. Angles are in degrees. A *length* is a number in the model's units, or a
text with its unit, such as `12mm`. Lengths come out in the model's units, except in tables. A *tree* has
[these branches](grasshopper.md#data-trees). An output marked *hidden* is not shown in the viewport until you
right-click it and choose Preview.
"""
_SHORTCUT = "quick_net"
_SHORTENED = ("surface_radius", "directions", "quad_mesh")
"""The shortcut shares most of its inputs with these components, so the page does not describe them twice."""


def reference() -> str:
    lines = [_HEAD]
    for section in SECTIONS:
        lines.append(f"## {section.split(maxsplit=1)[1]}\n")
        lines += [_entry(component) for component in COMPONENTS.values() if component.section == section]
    return "\n".join([*lines, _value_lists()])


def _value_lists() -> str:
    lines = ["## Choices", "", "Each input that takes one of a few words has a value list to wire to it.", ""]
    lines += ["| Value list | Words |", "|---|---|"]
    for name, port in CHOICES.items():
        words = ", ".join(f"`{word}`" for word in port.choices)
        lines.append(f"| LNet {name} choices | {words} |")
    return "\n".join([*lines, ""])


def _entry(component: Component) -> str:
    lines = [f"### {component.title}", "", component.description, ""]
    inputs = component.inputs
    if component.key == _SHORTCUT:
        shared = {port for key in _SHORTENED for port in COMPONENTS[key].inputs}
        names = ", ".join(f"`{port.name}`" for port in inputs if port in shared)
        lines += [f"These inputs mean the same as on those components: {names}. It also has:", ""]
        inputs = tuple(port for port in inputs if port not in shared)
    if inputs:
        lines += ["| Input | Type | Default | Meaning |", "|---|---|---|---|"]
        for port in inputs:
            default = "" if port.shown_default is None else f"`{port.shown_default}`"
            lines.append(f"| `{port.name}` | {_type(port)} | {default} | {port.description} |")
        lines.append("")
    lines += ["| Output | Type | Meaning |", "|---|---|---|"]
    lines += [f"| `{p.name}` | {_type(p)}{', *hidden*' * p.hidden} | {p.description} |" for p in component.outputs]
    return "\n".join([*lines, ""])


def _type(port: Input | Output) -> str:
    if isinstance(port, Output) and port.tree:
        return f"{port.kind.label} tree `{port.tree}`"
    return port.kind.label + " list" * port.many
