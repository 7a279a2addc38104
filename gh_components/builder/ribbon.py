"""The user objects of the LNet tab, as the contents of .ghuser files."""

from __future__ import annotations

import uuid
from dataclasses import replace
from typing import Any

from ..components import COMPONENTS, GROUPS
from ..spec import VALUE_LISTS, Component, Input
from .archive import Chunk, chunk, to_binary
from .icons import icon
from .objects import PYTHON_SCRIPT, ROW, id_of, script_container, value_list

_TAB = "LNet"
_FIRST_EXPOSURE = 2
"""Grasshopper draws a divider wherever the exposure changes. Its values are the powers of two from this one on."""
_LIST_BOX = (0, 0, 150, ROW)
"""Grasshopper fits it to the words."""


def component_object(component: Component) -> bytes:
    container = script_container(component, id_of(component.key, "template"), 0, 0, {})
    groups = [group for group in GROUPS if COMPONENTS[group[0]].section == component.section]
    number = next(number for number, group in enumerate(groups) if component.key in group)
    return _user_object(
        container,
        PYTHON_SCRIPT,
        component.title,
        SubCategory=component.section,
        Description=component.description,
        Exposure=_FIRST_EXPOSURE << number,
        Icon=icon(component.key),
        InstanceGuid=id_of(component.key),
    )


def value_list_object(port: Input) -> bytes:
    """A drop-down list for this input, which starts at its default."""
    placed = value_list(id_of("choices", port.name, "template"), port, _LIST_BOX, port.shown_default or port.choices[0])
    owners = [each.title for each in COMPONENTS.values() if any(p.choices and p.name == port.name for p in each.inputs)]
    return _user_object(
        placed["Container"],
        placed["GUID"],
        f"{port.name} choices",
        SubCategory=VALUE_LISTS,
        Description=f"A value list for '{port.name}' on {' or '.join(owners)}. {port.description}",
        Exposure=_FIRST_EXPOSURE,
        Icon=icon("choices"),
        InstanceGuid=id_of("choices", port.name),
    )


def _user_object(container: Chunk, base: uuid.UUID, title: str, **items: Any) -> bytes:
    # The canvas's search reads names, but not the tab's.
    name = title if title == _TAB else f"{_TAB} {title}"
    content = to_binary(replace(container, name="UserObject"))
    return to_binary(
        chunk("UserObject", BaseID=base, Category=_TAB, Name=name, NickName=title, Object=content, **items)
    )
