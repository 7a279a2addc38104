"""Where a net's skin turns back on itself, although its tangent planes still join."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..net import LNet


@dataclass(frozen=True, eq=False)
class Singularities:
    planes: Ints
    """The faces whose planar panels are turned over or not convex."""
    cones: Ints
    """(k, 2) the spheres of the cone strips that run backward, or through their apex."""
    spheres: Ints
    """The spheres at either."""
    lines: Floats
    """(m, 2, 3) segments that show them: the rulings along those strips, and the sides of those planar panels."""

    def __len__(self) -> int:
        return len(self.planes) + len(self.cones)


def find_singularities(net: LNet) -> Singularities:
    """The swallowtails and other folds of a net; empty if it has none."""
    faces, faults = net.faces, net.faults
    marked = faults.planes[faces.face]
    marked[faults.cones] = marked[faces.twin[faults.cones]] = True
    return Singularities(
        np.flatnonzero(faults.planes),
        np.stack([faces.vertex[faults.cones], faces.head[faults.cones]], axis=1),
        np.flatnonzero(faults.spheres(faces)),
        np.stack([net.contacts[marked], net.contacts[faces.next[marked]]], axis=1),
    )


def with_fresh_report(net: LNet, step: dict[str, Any], way_out: str) -> LNet:
    """The net with its figures and warnings replaced by what can be measured without a surface.

    step: what was done to it, which joins the list settings["steps"]. way_out: how to avoid singularities.
    """
    faults, warnings = net.faults, []
    if faults.folds:
        x, y, z = find_singularities(net).lines[0].mean(axis=0)
        warnings.append(
            f"The net is not buildable: its skin has singularities at {len(faults.cones)} conical and "
            f"{faults.planes.sum()} planar panels, the first near ({x:.6g}, {y:.6g}, {z:.6g}). {way_out}"
        )
    if faults.contact > faults.tolerance:
        warnings.append(
            f"The net is not buildable: its spheres miss their planes by {faults.contact:.1e} of its size. "
            "Start from an exact net, near the origin."
        )
    # A saved report may hold any JSON.
    kept = {key: section for key, section in net.report.items() if isinstance(section, dict)}
    settings = kept.get("settings", {})
    earlier = settings["steps"] if isinstance(settings.get("steps"), list) else []
    report = {
        **{key: kept.get(key, {}) for key in ("input", "seconds")},
        "settings": {**settings, "steps": [*earlier, step]},
        "counts": {**kept.get("counts", {}), "spheres": len(net.spheres), "planes": len(net.planes)},
        "quality": {"buildable": net.is_buildable, "size": net.size, "contact": faults.contact, "folds": faults.folds},
        "warnings": warnings,
    }
    return net.replaced(report=report)
