"""The steps of `lnet transform` as one Laguerre transformation."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from lnet_core.arrays import Floats, unit
from lnet_core.errors import InputError
from lnet_core.laguerre import Transformation, transform_net
from lnet_core.net import LNet


def transformed(net: LNet, steps: Sequence[tuple[str, list[float]]], centre: Sequence[float] | None) -> LNet:
    if not steps:
        raise InputError("Say how to transform the net, as with --offset 0.1. `lnet transform --help` lists the steps.")
    middle = np.append((net.contacts.min(axis=0) + net.contacts.max(axis=0)) / 2, 0.0)
    whole = Transformation()
    for name, values in steps:
        # A boost about the mean sphere keeps the skin where it is.
        own = net.spheres.mean(axis=0) if name in ("boost", "reflect") else middle
        whole = _step(name, values, whole.map_spheres(own) if centre is None else np.append(centre, 0.0)) @ whole
    return transform_net(net, whole)


def _step(name: str, values: list[float], fixed: Floats) -> Transformation:
    if name == "offset":
        return Transformation.offset(values[0])
    if name == "boost":
        return Transformation.boost(values[:3], values[3], fixed)
    if name == "scale":
        return Transformation.similarity(scale=values[0], centre=fixed[:3])
    if name == "move":
        return Transformation.similarity(translation=values)
    if name == "rotate":
        if not any(values[:3]):
            raise InputError("--rotate needs an axis that is not zero, such as 0 0 1.")
        turn = Rotation.from_rotvec(unit(np.array(values[:3])) * values[3], degrees=True)
        return Transformation.similarity(rotation=turn.as_matrix(), centre=fixed[:3])
    return Transformation.reflection(values, fixed)
