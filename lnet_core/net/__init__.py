"""L-nets, their checks and mitres, and the paper's solver. The fast solver is in `solving`."""

from .lnet import LNet, Part

__all__ = ["LNet", "Part"]
