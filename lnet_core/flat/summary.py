"""The totals and warnings of a fabrication."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Bools
from ..errors import some_of
from ..panels import Panels
from ..units import UNITLESS
from .limits import BREACHES
from .marks import millimetre_text
from .sheets import fitting

if TYPE_CHECKING:
    from .fabrication import Fabrication


def figures(job: Fabrication) -> dict[str, Any]:
    """Lengths and areas are in model units."""
    sheets, ids = job.sheets, np.array(job.panels.ids, object)
    used = {"allowance": job.allowance, "sheet": job.stock, "spacing": job.spacing, "margin": job.margin}
    settings = {**asdict(job.workshop), **used}
    return {
        "settings": {name: list(value) if isinstance(value, tuple) else value for name, value in settings.items()},
        "parts": len(job.parts),
        "part_area": float(job.parts.areas.sum()),
        "cut_length": float(job.parts.cuts.lengths.sum() + job.parts.holes.lengths.sum()),
        "moulds": len(job.moulds),
        "sheets": len(sheets),
        "oversize_sheets": int(sheets.is_oversize.sum()),
        "yield": sheets.material_yield,
        "flagged": {name: ids[marks].tolist() for name, marks in job.broken.items()},
    }


def warnings(job: Fabrication) -> list[str]:
    def in_millimetres(lengths: Any) -> str:
        return " × ".join(millimetre_text(length * job.millimetres) for length in np.atleast_1d(lengths)) + " mm"

    found, workshop = [], job.workshop
    if not job.net.is_buildable:
        found.append("The net has folds or gaps, so its flat parts would not fit together. Do not cut them.")
    if job.net.units in UNITLESS:
        found.append("The model has no units, so the workshop's files take one unit as one millimetre.")
    for name, marks in job.broken.items():
        if marks.any():
            found.append(_listed(job.panels, marks) + BREACHES[name].format(in_millimetres(getattr(workshop, name))))
    is_oversize = ~fitting(job.parts.sizes, job.stock, job.margin)
    if is_oversize.any():
        need = job.parts.sizes.max(axis=0) + 2 * job.margin
        more = np.ceil(10 * (need / job.stock).max() ** 2) / 10
        found.append(
            _listed(job.panels, is_oversize) + f"too large for a sheet of {in_millimetres(job.stock)}, and each lies "
            f"alone on an oversize sheet. Give a sheet of {in_millimetres(need * 1.001)}, or ask for at least "
            f"{more:g} times as many spheres."
        )
    radii = np.abs(job.net.spheres[job.net.inside, 3])
    is_too_thick = radii < workshop.thickness / 2
    if is_too_thick.any() and (radii.all() or (radii.any() and is_too_thick.all())):
        found.append(
            f"A thickness of {in_millimetres(workshop.thickness)} leaves no inside to bends with a radius of "
            f"{in_millimetres(radii[radii > 0].min())}. Give it in the model's units, or use larger spheres."
        )
    elif is_too_thick.any():
        found.append(
            "Thickness is exact only where the skin is smooth. Facets and the tips of cones are cut square to their "
            "middle surface, so mitre their edges or leave a joint there."
        )
    return found


def _listed(panels: Panels, marks: Bools) -> str:
    ids = [panels.ids[k] for k in np.flatnonzero(marks)]
    return f"Panel {ids[0]} is " if len(ids) == 1 else f"{len(ids)} panels ({some_of(ids)}) are "
