"""From a net to its panels."""

from __future__ import annotations

from ..net import LNet
from .value import Panels
from .whole import whole_panels


def make_panels(net: LNet, joint: float = 0.0, offset: float = 0.0) -> Panels:
    """The panels of the net's skin."""
    return whole_panels(net)
