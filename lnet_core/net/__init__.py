"""L-nets, their solvers and their checks."""

from .lnet import LNet, Part

__all__ = ["LNet", "Part"]
