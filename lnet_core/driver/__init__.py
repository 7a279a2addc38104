"""The driver above the stages. It runs them for each region, and alone decides when to go back."""

from .attempts import solve
from .draft import draft_mesh
from .remeshing import meshed, remesh

__all__ = ["draft_mesh", "meshed", "remesh", "solve"]
