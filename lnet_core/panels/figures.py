"""What the report says about a skin's panels."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Bools, Floats, cross, dot, norm
from ..errors import some_of
from ..lengths import length_text, round_down
from .assembly import selected
from .carriers import KINDS
from .make import make_panels
from .value import Panels
from .whole import whole_panels

SLIVER_WIDTH = 0.1
"""A cut panel is a sliver if it is narrower than this share of its width before the cut."""
LEAST_KINK = 1e-6
"""Degrees. Less is a rounding error."""
_THIN = 0.02
"""Of the usual length of a panel. Where a dome ends in a rolled saddle, a panel that is narrower is a sliver too."""


def kink_angles(panels: Panels) -> Floats:
    """(edges,) the degrees between the panels on both sides, at the edge's middle: 0 but at facets and mitres."""
    side = np.flatnonzero(panels.side_is_mitre)
    middles = panels.sides[side].at(0.5)
    own = panels.normals_at(middles, panels.side_panel[side])
    other = panels.normals_at(middles, panels.side_neighbour[side])
    angles = np.zeros(len(panels.edges))
    angles[panels.side_edge[side]] = np.degrees(np.arctan2(norm(cross(own, other)), dot(own, other)))
    return angles


def slivers(panels: Panels) -> Bools:
    """(panels,) those of which the outline leaves only a narrow strip or a small corner, and thin ones by mitres."""
    found = panels.net.is_mitred & (panels.sizes[:, 1] < _THIN * np.median(panels.sizes[:, 0]))
    cut = np.flatnonzero(panels.is_cut)
    if len(cut):
        names = [panels.ids[index].replace(".", "-").partition("-")[0] for index in cut]
        whole = whole_panels(panels.net)
        whole = selected(whole, np.fromiter(map(set(names).__contains__, whole.ids), bool))
        widths = dict(zip(whole.ids, whole.sizes[:, 1]))
        found[cut] |= panels.sizes[cut, 1] < SLIVER_WIDTH * np.array([widths.get(name, 0) for name in names])
    return found


def panel_figures(panels: Panels) -> dict[str, Any]:
    """Plain JSON values in model units and degrees; None where there is nothing to measure.

    counts, areas, shares: by kind. sizes: for each kind's uncut panels, the least, median and greatest length
    and width, and their spread: the 95th percentile of √area over the 5th. slivers, vanished: ids.
    sliver_sizes: the length and width of each sliver, the narrowest first.
    deviation: from the design surface. smooth_share: of the area, in panels without a kink at any side.
    kinks: the number of edges with a kink, their angles, and the sum of angle × length.
    """
    areas, total = panels.areas, float(panels.areas.sum())
    by_kind = {name: panels.kind == kind for kind, name in enumerate(KINDS)}
    side_kinks = kink_angles(panels)[panels.side_edge]
    kinked = side_kinks > LEAST_KINK
    is_smooth = np.bincount(panels.side_panel[kinked], minlength=len(panels)) == 0
    once = kinked & (panels.side_panel < panels.side_neighbour)
    kinks = side_kinks[once]
    kink_lengths = norm(panels.sides[once].chords)
    sliver = np.flatnonzero(slivers(panels))
    sliver = sliver[np.argsort(panels.sizes[sliver, 1], kind="stable")]
    narrow = [panels.ids[index] for index in sliver]
    measured = np.isfinite(panels.deviations)

    warnings = []
    if narrow:
        widths = [length_text(float(f"{width:.2g}"), panels.net.units) for width in panels.sizes[sliver, 1]]
        listed = some_of([f"{name} ({width})" for name, width in zip(narrow, widths)])
        advice = ""
        if panels.is_cut[sliver].any():
            advice += " With --boundary whole, the outline cuts no panel."
        if not panels.is_cut[sliver].all():
            advice += " Panels taper where a dome meets a rolled saddle. With --saddles facet they do not."
        warnings.append(f"These panels are slivers, with their widths: {listed}.{advice}")
    if panels.vanished:
        warnings.append(_about_vanished(panels))
    return {
        "counts": {
            "panels": len(panels),
            **{name: int(own.sum()) for name, own in by_kind.items()},
            "cut": int(panels.is_cut.sum()),
        },
        "areas": {"total": total, **{name: float(areas[own].sum()) for name, own in by_kind.items()}},
        "shares": {name: float(areas[own].sum()) / total for name, own in by_kind.items()},
        "sizes": {name: _size_figures(panels, own & ~panels.is_cut) for name, own in by_kind.items()},
        "slivers": narrow,
        "sliver_sizes": panels.sizes[sliver].tolist(),
        "vanished": list(panels.vanished),
        "deviation": _summary(panels.deviations[measured]),
        "smooth_share": float(areas[is_smooth].sum()) / total,
        "kinks": {"count": len(kinks), "angle": _summary(kinks), "angle_times_length": float(kinks @ kink_lengths)},
        "warnings": warnings,
    }


def _about_vanished(panels: Panels) -> str:
    net = panels.net
    fact = f"The joints or the offset leave nothing of these panels: {some_of(panels.vanished)}."
    # An offset that removes panels has folded their net, and no joint brings them back.
    if not net.is_buildable:
        return fact
    plain = make_panels(net)
    is_gone = np.isin(plain.ids, panels.vanished)
    if is_gone.sum() < len(panels.vanished):
        return fact
    # A convex panel holds a circle whose radius is its area over its perimeter.
    perimeters = np.bincount(plain.side_panel, norm(plain.sides.chords))
    joint = 2 * (plain.areas / perimeters)[is_gone].min()
    if not joint > plain.carriers.noise:
        return fact
    return f"{fact} They stay with a joint of at most {length_text(round_down(joint), net.units, '')}."


def _summary(values: Floats) -> dict[str, float] | None:
    return (
        dict(zip(("least", "median", "greatest"), np.percentile(values, [0, 50, 100]).tolist()))
        if len(values)
        else None
    )


def _size_figures(panels: Panels, marked: Bools) -> dict[str, Any] | None:
    if not marked.any():
        return None
    small, large = np.percentile(np.sqrt(np.abs(panels.areas[marked])), [5, 95])
    lengths, widths = panels.sizes[marked].T
    return {"length": _summary(lengths), "width": _summary(widths), "spread": float(large / max(small, 1e-300))}
