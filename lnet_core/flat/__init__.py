"""From panels to flat parts, strips, moulds and sheets."""

from .drawing import Drawing, Labels, Paths
from .fabrication import Fabrication, fabricate
from .workshop import Workshop

__all__ = ["Drawing", "Fabrication", "Labels", "Paths", "Workshop", "fabricate"]
