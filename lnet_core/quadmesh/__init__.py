"""Quad meshes along a direction field."""

from .mesh import QuadMesh, remesh

__all__ = ["QuadMesh", "remesh"]
