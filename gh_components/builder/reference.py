"""The page of the manual that lists the components."""

from __future__ import annotations

from ..components import COMPONENTS
from ..spec import SECTIONS, Component, Input, Output

_HEAD = """\
# Components

<!-- Written by `python -m gh_components.builder` from gh_components/components. -->

All are in Grasshopper's **LNet** tab; [Grasshopper](grasshopper.md) tells how to install and wire them. Only the
first input must be wired. Angles are in degrees, and lengths in the model's units. An output marked *hidden* stays
out of the viewport until you right-click it and choose Preview.
"""


def reference() -> str:
    lines = [_HEAD]
    for section in SECTIONS:
        lines.append(f"## {section.split(maxsplit=1)[1]}\n")
        lines += [_entry(component) for component in COMPONENTS.values() if component.section == section]
    return "\n".join(lines)


def _entry(component: Component) -> str:
    lines = [f"### {component.title}", "", component.description, ""]
    if component.inputs:
        lines += ["| Input | Type | Default | |", "|---|---|---|---|"]
        for port in component.inputs:
            default = "" if port.default is None else f"`{port.default}`"
            lines.append(f"| `{port.name}` | {_type(port)} | {default} | {port.description} |")
        lines.append("")
    lines += ["| Output | Type | |", "|---|---|---|"]
    lines += [f"| `{p.name}` | {_type(p)}{', *hidden*' * p.hidden} | {p.description} |" for p in component.outputs]
    return "\n".join([*lines, ""])


def _type(port: Input | Output) -> str:
    return port.kind.label + " list" * port.many
