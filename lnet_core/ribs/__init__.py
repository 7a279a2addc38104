"""The substructure under a skin: ribs of constant depth that meet in torsion-free nodes."""

from .make import make_ribs
from .value import Ribs

__all__ = ["Ribs", "make_ribs"]
