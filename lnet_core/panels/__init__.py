"""The exact panels of a net."""

from .figures import kink_angles, panel_figures
from .make import make_panels
from .mesh import SkinMesh, mesh_panels
from .preview import preview_mesh
from .value import COLOURS, CONICAL, KINDS, PLANAR, SPHERICAL, Panels

__all__ = [
    "COLOURS",
    "CONICAL",
    "KINDS",
    "PLANAR",
    "SPHERICAL",
    "Panels",
    "SkinMesh",
    "kink_angles",
    "make_panels",
    "mesh_panels",
    "panel_figures",
    "preview_mesh",
]
