"""Everything that crosses LNet's border: files, rhino3dm and COMPAS.

Names are imported on first use, because COMPAS imports this package whenever it looks for plugins.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .conversions import (
        from_compas_curves,
        from_compas_mesh,
        skin_to_compas_mesh,
        to_compas_cones,
        to_compas_mesh,
        to_compas_planes,
        to_compas_polygons,
        to_compas_spheres,
    )
    from .job import run
    from .output.export import export
    from .reading.faces import surfaces_from_rhino3dm
    from .reading.mesh_surfaces import mesh_surface_from_compas
    from .reading.meshes import mesh_from_rhino3dm, read_mesh
    from .reading.surfaces import read_surface, read_surfaces
    from .saving import load_net, save_net

__all__ = [
    "export",
    "from_compas_curves",
    "from_compas_mesh",
    "load_net",
    "mesh_from_rhino3dm",
    "mesh_surface_from_compas",
    "read_mesh",
    "read_surface",
    "read_surfaces",
    "run",
    "save_net",
    "skin_to_compas_mesh",
    "surfaces_from_rhino3dm",
    "to_compas_cones",
    "to_compas_mesh",
    "to_compas_planes",
    "to_compas_polygons",
    "to_compas_spheres",
]
__all_plugins__ = ["compas_bridge.scene"]

_HOMES = {
    **{name: "conversions" for name in __all__ if "_compas_" in name},
    "export": "output.export",
    "load_net": "saving",
    "mesh_from_rhino3dm": "reading.meshes",
    "mesh_surface_from_compas": "reading.mesh_surfaces",
    "read_mesh": "reading.meshes",
    "read_surface": "reading.surfaces",
    "read_surfaces": "reading.surfaces",
    "run": "job",
    "save_net": "saving",
    "surfaces_from_rhino3dm": "reading.faces",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
