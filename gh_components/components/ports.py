"""The inputs and outputs that several components have."""

from lnet_core import Congruence, DirectionField, QuadMesh, Weights
from lnet_core.congruence.congruence import SADDLES
from lnet_core.flat import Workshop
from lnet_core.net import LNet
from lnet_core.ribs import Ribs

from ..spec import CELL, CURVE, INTEGER, LENGTH, LINE, MESH, NUMBER, POINT, SHAPE, SWITCH, TEXT, Input, Kind, Output

CONGRUENCE = Kind("congruence", Congruence, "Surface+Radius")
FIELD = Kind("direction field", DirectionField, "Directions")
QUAD_MESH = Kind("quad mesh", QuadMesh, "QuadMesh")
NET = Kind("net", LNet, "LNet or Quick L-net")
WEIGHTS = Kind("set of weights", Weights, "Weights")
WORKSHOP = Kind("workshop", Workshop, "Workshop")
RIBS = Kind("set of ribs", Ribs, "Ribs")

SURFACES = (
    Input(
        "surface",
        SHAPE,
        "Surfaces, polysurfaces, meshes or SubDs. A list gives one net; graft it to get one net for each.",
        many=True,
    ),
    Input(
        "face",
        INTEGER,
        "Face indices, from 0. If empty, a polysurface is used whole, and one pattern crosses its tangent edges.",
        many=True,
    ),
)
READING = (
    Input("join", SWITCH, "Runs one pattern over separate objects that meet without a kink.", False),
    Input(
        "outside",
        TEXT,
        "The skin's outer side: 'auto' (the convex side), 'normal' (where your normals point) or 'reversed'.",
        "auto",
        choices=("auto", "normal", "reversed"),
    ),
    Input(
        "crease_angle",
        NUMBER,
        "Mesh edges that bend by more than this angle are creases; 180 gives none. If empty, LNet finds the creases.",
    ),
    Input(
        "fairing",
        LENGTH,
        "The pattern ignores ripples up to this height; 0 turns this off. If empty, LNet estimates the height.",
    ),
)
RADII = (
    Input("tau", NUMBER, "The sphere radius as a fraction of the smaller curvature radius, between 0 and 1.", 0.75),
    Input("radius", LENGTH, "One radius for all spheres. Replaces 'tau'."),
    Input("moulds", INTEGER, "The greatest number of different sphere radii."),
    Input("stock", LENGTH, "The allowed sphere radii, such as a supplier's stock. Use this or 'moulds'.", many=True),
    Input(
        "saddles",
        TEXT,
        "For areas that are not dome-like: 'roll' (planes and cones), 'facet' (planes alone) or 'leave' (no skin).",
        "leave",
        choices=SADDLES,
        new_default="roll",
    ),
)
THETA = Input(
    "theta",
    CELL,
    "The angle between the rows and the direction of greatest curvature. Give degrees, 'auto', 'outline' (rows "
    "along the edges), 'characteristic', or a ramp from A to B degrees: linear-u:A:B, linear-v:A:B, cos-u:A:B, "
    "cos-v:A:B.",
    "auto",
    choices=("auto", "outline", "characteristic"),
)
ROWS = (
    Input("follow", CURVE, "Edges or curves, such as a ridge, along which a row shall run.", many=True),
    Input("singularities", POINT, "Points at which three or five rows shall meet.", many=True),
    Input(
        "symmetry", SWITCH, "Gives the net the shape's mirror planes and rotations, if the settings share them.", True
    ),
)
SIZES = (
    Input(
        "spheres",
        INTEGER,
        "The approximate number of spheres inside the outline; the net adds some beyond it, which count too if the "
        "skin is rolled or faceted. The default is 400, or more if there are many skins.",
    ),
    Input("size", LENGTH, "The spacing of the spherical panels. Use this or 'spheres'."),
)
BOUNDARY = Input(
    "boundary",
    TEXT,
    "'cut' trims the panels to the outline; 'whole' keeps only uncut panels.",
    "cut",
    choices=("cut", "whole"),
)

A_NET = Input("net", NET, "From LNet, Quick L-net, Transform, Offset or Load.")
A_WORKSHOP = Input("workshop", WORKSHOP, "Joints, material, sheets and limits, from Workshop.")
ANY_RIBS = Input("ribs", RIBS, "The ribs of the same net, from Ribs.")

THE_NET = Output("net", NET, "The L-net.")
PREVIEW = Output("preview", MESH, "The skin as a coarse mesh: planes blue, cones beige, spheres red.")
BARE = Output("bare", CURVE, "The outlines of the areas that get no skin.", many=True)
REPORT = Output("report", TEXT, "Settings, counts, quality figures and times.", many=True)
IMAGE = (
    Output("image", NET, "The transformed net."),
    PREVIEW,
    Output("singular", LINE, "Lines that mark folded panels, which cannot be built.", many=True),
)


def variation(what: str) -> tuple[Input, ...]:
    return (
        Input("attractors", POINT, f"Points near which the {what} changes.", many=True),
        Input("factor", NUMBER, f"Multiplies the {what} at the attractors.", 0.5),
        Input("reach", LENGTH, "The attractors' range. If empty, a third of the surface's size."),
        Input(
            "values",
            NUMBER,
            f"A square grid of 4, 9, 16 or more multipliers for the {what} over a NURBS face. v runs fastest.",
            many=True,
        ),
    )
