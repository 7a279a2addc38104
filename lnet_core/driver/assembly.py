"""The nets of all regions as one `LNet`."""

from __future__ import annotations

import numpy as np

from ..congruence import Congruence
from ..halfedge import HalfEdgeMesh
from ..net import LNet, Part
from ..quadmesh import Plan


def assembled(congruence: Congruence, plans: list[Plan], nets: list[LNet]) -> LNet:
    """One net, with a part for each plan. nets: the one that each plan led to."""
    regions = [plan.region for plan in plans]
    owners = [congruence.owners[plan.index] for plan in plans]
    nets = [_reversed(net) if congruence.is_hollow(region) else net for region, net in zip(regions, nets)]
    is_complete = set(regions) == set(congruence.regions)
    return _joined(nets).replaced(
        parts=[Part(owner, net.parts[0].outlines) for owner, net in zip(owners, nets)],
        sphere_part=np.repeat(np.arange(len(nets)), [len(net.spheres) for net in nets]),
        inside=np.concatenate([net.inside for net in nets]),
        surfaces=congruence.surfaces,
        bare=congruence.bare if is_complete else congruence.left_bare_by(regions),
        units=congruence.surfaces[0].units,
    )


def _joined(nets: list[LNet]) -> LNet:
    """A net with the spheres and planes of all."""
    if len(nets) == 1:
        return nets[0]
    spheres = np.concatenate([net.spheres for net in nets])
    planes = np.concatenate([net.planes for net in nets])
    faces = HalfEdgeMesh.joined([net.faces for net in nets])
    return LNet(spheres, planes, faces, is_mitred=any(net.is_mitred for net in nets))


def _reversed(net: LNet) -> LNet:
    """A dome whose concave side is outside is the same net with all orientations reversed."""
    parts = [Part(None, tuple(line[::-1] for line in net.parts[0].outlines))]
    return net.replaced(
        spheres=net.spheres * (1, 1, 1, -1), planes=-net.planes, faces=net.faces.reversed(), parts=parts
    )
