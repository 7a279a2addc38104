"""Everything that crosses LNet's border: files, rhino3dm and COMPAS.

Names are imported on first use, because COMPAS imports this package whenever it looks for plugins.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .reading.faces import surfaces_from_rhino3dm
    from .reading.surfaces import read_surface, read_surfaces

__all__ = ["read_surface", "read_surfaces", "surfaces_from_rhino3dm"]

_HOMES = {
    "read_surface": "reading.surfaces",
    "read_surfaces": "reading.surfaces",
    "surfaces_from_rhino3dm": "reading.faces",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
