"""The steps of `lnet transform`."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from lnet_core.arrays import Floats, unit
from lnet_core.errors import InputError
from lnet_core.laguerre import Transformation, from_conical_net, transform_net
from lnet_core.lengths import Length, parse_lengths
from lnet_core.net import LNet


def transformed(net: LNet, steps: Sequence[tuple[str, list[Length]]], centre: Sequence[str] | None) -> LNet:
    for name, words in steps:
        values = list(parse_lengths(words, net.units))
        if name == "round":
            net = from_conical_net(net, values[0])
            continue
        # A boost about the mean sphere keeps the skin where it is.
        middle = (net.spheres if name in ("boost", "reflect") else net.contacts).mean(axis=0)
        net = transform_net(
            net, _step(name, values, middle if centre is None else np.array(parse_lengths(centre, net.units)))
        )
    return net


def _step(name: str, values: list[float], fixed: Floats) -> Transformation:
    if name == "offset":
        return Transformation.offset(values[0])
    if name == "boost":
        return Transformation.boost(values[:3], values[3], fixed)
    if name == "scale":
        return Transformation.similarity(scale=values[0], centre=fixed)
    if name == "move":
        return Transformation.similarity(translation=values)
    if name == "rotate":
        if not any(values[:3]):
            raise InputError("--rotate needs an axis that is not zero, such as 0 0 1.")
        turn = Rotation.from_rotvec(unit(np.array(values[:3])) * values[3], degrees=True)
        return Transformation.similarity(rotation=turn.as_matrix(), centre=fixed)
    return Transformation.reflection(values, fixed)
