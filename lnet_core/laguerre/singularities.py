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
    crossed: Ints
    """The spheres whose panels have sides that cross."""
    spheres: Ints
    """The spheres at any of these."""
    lines: Floats
    """(m, 2, 3) segments that show them: the rulings along those strips, and the sides of those other panels."""

    def __len__(self) -> int:
        return len(self.planes) + len(self.cones) + len(self.crossed)


def find_singularities(net: LNet) -> Singularities:
    """The swallowtails and other folds of a net; empty if it has none."""
    faces, faults = net.faces, net.faults
    marked = faults.planes[faces.face]
    marked[faults.cones] = marked[faces.twin[faults.cones]] = True
    arcs = np.flatnonzero(faults.crossed[faces.vertex] & (faces.twin >= 0))
    starts, ends = np.r_[np.flatnonzero(marked), arcs], np.r_[faces.next[marked], faces.next[faces.twin[arcs]]]
    return Singularities(
        np.flatnonzero(faults.planes),
        np.stack([faces.vertex[faults.cones], faces.head[faults.cones]], axis=1),
        np.flatnonzero(faults.crossed),
        np.flatnonzero(faults.spheres(faces)),
        np.stack([net.contacts[starts], net.contacts[ends]], axis=1),
    )


def with_fresh_report(net: LNet, step: dict[str, Any], way_out: str) -> LNet:
    """The net with its figures and warnings replaced by what can be measured without a surface.

    step: what was done to it, which joins the list settings["steps"]. way_out: how to avoid singularities.
    """
    faults, warnings = net.faults, []
    if faults.folds:
        found = find_singularities(net)
        x, y, z = found.lines[0].mean(axis=0)
        counts = {"planar": len(found.planes), "conical": len(found.cones), "spherical": len(found.crossed)}
        kinds = " and ".join(f"{count} {kind}" for kind, count in counts.items() if count)
        warnings.append(
            f"The net is not buildable: its skin has singularities at {kinds} panels, "
            f"the first near ({x:.6g}, {y:.6g}, {z:.6g}). {way_out}"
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
