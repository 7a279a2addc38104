"""L-nets: smooth skins of planar, conical and spherical panels.

surface → `attach_spheres` → `direction_field` → `remesh` → `solve` → `make_panels` → `fabricate`;
`approximate` does the first four. The public names are these, and those of `examples`, `experiments`, `laguerre`
and `ribs`.
"""

from .congruence import Congruence, attach_spheres
from .directions import DirectionField, Guides, direction_field
from .driver import draft_mesh, remesh, solve
from .errors import Cancelled, InputError, LNetError, NoValidNetError
from .flat import Fabrication, Workshop, fabricate
from .lengths import parse_length, parse_lengths
from .net import LNet
from .net.weights import Weights
from .panels import Panels, make_panels, mesh_panels, preview_mesh
from .pipeline import approximate, compare_moulds
from .quadmesh import QuadMesh
from .reference import survey
from .surface import Polysurface, Surface
from .surface.joining import join
from .surface.mesh import MeshSurface
from .varying import Attractors
from .version import __version__

__all__ = [
    "Attractors",
    "Cancelled",
    "Congruence",
    "DirectionField",
    "Fabrication",
    "Guides",
    "InputError",
    "LNet",
    "LNetError",
    "MeshSurface",
    "NoValidNetError",
    "Panels",
    "Polysurface",
    "QuadMesh",
    "Surface",
    "Weights",
    "Workshop",
    "__version__",
    "approximate",
    "attach_spheres",
    "compare_moulds",
    "direction_field",
    "draft_mesh",
    "fabricate",
    "join",
    "make_panels",
    "mesh_panels",
    "parse_length",
    "parse_lengths",
    "preview_mesh",
    "remesh",
    "solve",
    "survey",
]
