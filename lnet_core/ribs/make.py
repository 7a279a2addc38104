"""From a net to its ribs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError, NoValidNetError, place_name
from ..flat import Workshop, fabricate
from ..flat.sheets import STOCK_SIZES
from ..flat.workshop import SPARSEST_RIBS
from ..lengths import Length, length_text, parse_length, round_down
from ..net import LNet
from ..panels import make_panels
from ..settings import count
from .axes import node_axes
from .bands import unrolled
from .bays import bays_of
from .grid import Grid, grid_between
from .lines import chosen_sides
from .nodes import Nodes, nodes_of
from .pieces import split
from .routes import Routes, routes_of
from .value import Ribs
from .webs import Webs, webs_under

_SLENDERNESS = 20
"""A web's depth over its default thickness, as of a usual steel flat."""
_SHALLOWEST = 1e-5
"""The least depth, as a share of the net's size: ten times the tolerance of its Rhino files."""
_DEEPEST = 1e6
"""As a multiple of the net's size. Up to this depth, the error can say where the webs would turn inside out."""
_USUAL_DEPTH = 0.005
"""As a share of the net's size, for advice: 200 mm under a roof of 40 m."""
_SHEET_SHARE = 0.9
"""Of a sheet's width, the most that the depth may take. The rest is for the pieces' curvature."""
_MOST_PIECES = 500_000
"""More would take gigabytes, and come only from a sheet or a model in the wrong units."""
_ADVICE_STEP = 0.8
"""The factor by which a depth or a thickness that fails is reduced, in the search for one to advise."""
_GREATEST_STEP = 0.4
"""The least such factor for a thickness. The tightest node may be one that thinner webs do not have."""
_THINNEST = 1 / 200
"""Of the depth. A thinner web is a foil, and is not advised."""


class _Frame(NamedTuple):
    """All that depends on the depth, before the webs are unrolled."""

    grid: Grid
    routes: Routes
    axes: Floats
    webs: Webs


def make_ribs(
    net: LNet, depth: Length, every: int = 2, thickness: Length | None = None, workshop: Workshop | None = None
) -> Ribs:
    """Ribs on the inner side of the net's skin, under lines of panel edges and along the outline.

    depth: of the webs, along the node axes. A length is in model units, or is a text such as "200mm".
    every: 1 puts a rib under every line of panel edges, 2 along one side of each row, 4 along every second row.
    thickness: of the webs, for the slots: by default a twentieth of the depth.
    workshop: gives the sheet, spacing, margin and grain. The ribs start half of its panels' thickness below the skin.
    """
    job = fabricate(net, workshop)
    shallowest = round_down(_SHALLOWEST * net.size)
    depth = _length(depth, "depth", (shallowest, _DEEPEST * net.size), round_down(_USUAL_DEPTH * net.size), net)
    slender = depth / _SLENDERNESS
    limits = (shallowest / _SLENDERNESS, depth)
    given = None if thickness is None else _length(thickness, "thickness", limits, slender, net)
    every = count(every, "every, the step from one line with a rib to the next,", 1, SPARSEST_RIBS)
    if not net.is_buildable:
        raise NoValidNetError("The net has folds or gaps, so no ribs fit under it. Solve it with other settings first.")
    length, width = job.workshop.sheet or np.divide(STOCK_SIZES[0], job.millimetres).tolist()
    room = np.array([length, width]) - 2 * job.margin

    panels = make_panels(net)
    bays = bays_of(panels, chosen_sides(net, every))
    top = job.workshop.thickness / 2

    def built(depth: float, thickness: float | None = given) -> _Frame:
        grid = grid_between(panels, bays, depth, thickness or depth / _SLENDERNESS)
        if not len(grid.edges):
            raise InputError(f"With a rib on one line in {every}, none divides this closed skin. Use every line.")
        routes = routes_of(grid)
        # An absurd depth would outweigh the other terms so far that the solver fails.
        axes = node_axes(grid, min(top + depth, net.size))
        return _Frame(grid, routes, axes, webs_under(grid, routes, axes, top, top + depth))

    grid, routes, axes, webs = _checked(built, top, depth, room[1], net)
    thickness = given or slender
    if webs.lengths.sum() > _MOST_PIECES * room[0]:
        raise InputError(
            f"On sheets of {_text((length, width), net)}, {_text(webs.lengths.sum(), net)} of ribs would make over "
            f"{_MOST_PIECES:,} pieces. Check the model's units ({net.units}), or use larger sheets."
        )

    bands = unrolled(webs, routes, depth)
    nodes = nodes_of(grid, routes, axes, webs, bands, thickness)
    pieces = split(bands, nodes.stops, depth, room)
    if (pieces.sizes > room).any():
        # Twice what the largest piece needs, since the places for splices move with the sheet's length.
        needed = 2 * (np.maximum(pieces.sizes.max(axis=0), room) + 2 * job.margin)
        raise InputError(
            f"The ribs cannot be split to fit a sheet of {_text((length, width), net)}. Use thinner or shallower "
            f"webs, or a sheet of {_text((round_down(needed.max()), round_down(needed[1])), net)}."
        )
    edge = grid.panel_edge[routes.arm // 2]

    def nodes_with(thickness: float) -> Nodes:
        frame = built(depth, thickness)
        return nodes_of(*frame, unrolled(frame.webs, frame.routes, depth), thickness)

    roomy = _roomy_thickness(nodes_with, nodes, thickness, _THINNEST * depth)
    return Ribs(job, depth, thickness, every, (length, width), webs, routes.rib, edge, nodes, bands, pieces, roomy)


def _roomy_thickness(
    nodes_with: Callable[[float], Nodes], nodes: Nodes, thickness: float, thinnest: float
) -> float | None:
    """A thickness that leaves no node tight, if there is one above the thinnest. nodes: those of this thickness."""
    # Thinner webs follow shorter jogs, which brings new nodes. So each thickness is tried.
    while nodes.is_tight.any():
        thickness *= float(np.clip(nodes.room.min(), _GREATEST_STEP, _ADVICE_STEP))
        if thickness < thinnest:
            return None
        thickness = round_down(thickness)
        nodes = nodes_with(thickness)
    return thickness


def _length(value: Length, name: str, limits: tuple[float, float], usual: float, net: LNet) -> float:
    """The value in model units, if it lies between the limits. Otherwise the error advises the usual one."""
    advice = f"Try {_text(usual, net)}. A bare number is in the model's units ({net.units})."
    try:
        length = parse_length(value, net.units)
    except InputError as error:
        raise InputError(f"The {name} of the ribs: {error} {advice}") from None
    low, high = limits
    if not low <= length < high:
        limit = f"at least {_text(low, net)}" if length < low else f"less than {_text(high, net)}"
        raise InputError(f"The {name} of these ribs must be {limit}, not {_text(length, net)}. {advice}")
    return length


def _checked(built: Callable[[float], _Frame], top: float, depth: float, width: float, net: LNet) -> _Frame:
    """The frame of this depth. Its webs start at `top` below the skin, and must fit on a sheet of this width."""
    frame = built(depth)
    webs = frame.webs
    if webs.is_inside_out.any():
        place = place_name(webs.tops.at(0.5)[webs.is_inside_out][0], net.size)
        fault = f"would turn inside out at {place}, where the skin's radius is less than that"
    elif depth > _SHEET_SHARE * width:
        fault = f"do not fit on a sheet with a usable width of {_text(width, net)}"
    else:
        return frame

    advice = round_down(_ADVICE_STEP * min(depth, _SHEET_SHARE * width))
    while built(advice).webs.is_inside_out.any():
        advice = round_down(_ADVICE_STEP * advice)
        if advice < top / _SLENDERNESS:
            raise InputError(f"Panels {_text(2 * top, net)} thick leave no room for ribs. Use thinner panels.")
    raise InputError(f"Ribs {_text(depth, net)} deep {fault}. A depth of {_text(advice, net)} works.")


def _text(lengths: float | Sequence[float], net: LNet) -> str:
    """In a form that can be typed back."""
    return length_text(lengths, net.units, space="")
