"""The groups of flags that several commands share. A flag that is not given stays None: the library has the default."""

from __future__ import annotations

from argparse import Action, ArgumentParser
from typing import Callable

from compas_bridge.output.files import ALL_FILES, ON_REQUEST

from .values import count, length, lots, number, share, unit_name, weight

VARYING = """\
--tau, --radius, --theta and --grading may vary over the surface:
  FILE                            a table of B-spline coefficients: a row for each step in u
  attractors:NEAR:FAR:REACH:FILE  NEAR at the points in FILE (.3dm, or rows x y z), FAR beyond REACH
--theta also takes:
  linear-u:A:B, cos-u:A:B         from A to B degrees along u; the same with v
  characteristic                  the pair of directions that the principal ones bisect
  guides:FILE                     roughly the direction of the curves in FILE
"""
FILE_LIST = "files (* only if you name them, as in --files all,key-plan):\n" + "".join(
    f"{' *'[name in ON_REQUEST]} {name:<14}{file.content}\n" for name, file in ALL_FILES.items()
)
SADDLES = ("leave", "facet", "roll")
"""Those of the library, which takes too long to import for `lnet --help`."""
_USUAL = (
    *("output", "spheres", "size", "theta", "saddles", "moulds"),
    *("joint", "thickness", "sheet", "ribs", "units", "object", "files"),
)
"""The flags that most people need, by their destinations."""


def put_first(parser: ArgumentParser) -> None:
    """Moves the usual flags from their groups to the top of the help. argparse has no public way to do that."""
    usual = parser.add_argument_group("the usual flags (a length is in the model's units, or like 12mm, 0.5in)")
    for name in _USUAL:
        for group in parser._action_groups[:-1]:
            usual._group_actions += [action for action in group._group_actions if action.dest == name]
            group._group_actions[:] = [action for action in group._group_actions if action.dest != name]
    parser._action_groups.insert(1, parser._action_groups.pop())


def add_file(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a .3dm model; an OBJ, PLY, STL or OFF mesh; JSON; or example:NAME"
    )


def add_choice(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("which surface").add_argument
    add("--object", action="append", metavar="INDEX|NAME|ID", help="an object, several as 1,4,7, or all")
    add("--face", action="append", metavar="INDEX", help="a face of that object, several, or all")
    add("--layer", action="append", metavar="NAME", help="everything on a layer and its sublayers")


def add_part(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("how to take it").add_argument
    add("--domain", nargs=4, type=number, metavar=("U0", "U1", "V0", "V1"), help="a part of a NURBS face, from 0 to 1")
    add("--units", type=unit_name, help="mm, cm, m, in, ft...: for a file without units, or with wrong ones")
    add("--join", action="store_true", help="one pattern over separate objects that meet without a kink")
    add_crease_angle(add)
    add(
        "--fairing",
        type=length,
        metavar="LENGTH",
        help="smooth away ripples up to this height (default: auto; 0: none)",
    )
    add(
        "--outside",
        choices=("auto", "normal", "reversed"),
        help="the side that bulges (default), the side of your normals, or the other",
    )


def add_crease_angle(add: Callable[..., Action]) -> None:
    """add is the `add_argument` of a parser or of one of its groups."""
    add(
        "--crease-angle",
        type=number,
        metavar="DEGREES",
        help="a mesh has creases where its faces differ by more (default: auto; 180: none)",
    )


def add_pattern(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the pattern (angles in degrees)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--spheres", type=count, metavar="N", help="about so many cells (default 400; more for many skins)")
    add("--size", type=length, metavar="LENGTH", help="or their spacing")
    add("--tolerance", type=length, metavar="LENGTH", help="as few spheres as stay so near the surface")
    add = group.add_mutually_exclusive_group().add_argument
    add("--tau", metavar="T", help="sphere radius as a share of the lesser curvature radius (default 0.75)")
    add("--radius", metavar="R", help="or one radius")
    add = group.add_argument
    add(
        "--theta",
        metavar="DEGREES|outline",
        help="the rows' angle to the direction of greater curvature, or rows along the outline (default: auto)",
    )
    add("--follow", metavar="FILE", help="curves along which a row shall run: .3dm, or rows x y z")
    add("--singularities", metavar="FILE", help="points at which three or five rows shall meet")
    add("--no-symmetry", dest="symmetry", action="store_false", default=None, help="ignore the shape's symmetry")
    add("--aspect", type=number, metavar="RATIO", help="length of a cell over its width (default: by curvature)")
    add("--grading", metavar="HOW", help="even (default), curvature, or a relative size that varies")
    add("--boundary", choices=("cut", "whole"), help="cut panels to the outline (default), or keep whole ones only")
    add("--saddles", choices=SADDLES, help="where it is not dome-like: leave it bare (default), facet it, or roll it")


def add_net(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the net").add_argument
    add("--moulds", metavar="K|R1,R2,...|FILE", help="at most K sphere radii, or only those that a supplier stocks")
    add("--fit", action="store_true", help="choose the panels to meet --min-size, --max-size, --min-rolling-radius")
    add("--mesh", metavar="FILE", help="start from your own rough quad mesh, in any mesh file")


def add_solver(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the solver").add_argument
    add("--solver", choices=("fast", "paper"), help="fast (default), or the paper's slow reference")
    add("--start", choices=("planes", "spheres"), help="what starts at the quad mesh's vertices")
    add("--sphere-share", type=share, metavar="SHARE", help="the spherical share of the area, as 0.6 or 60%%")
    add("--tangential-distance", type=number, metavar="WEIGHT", help="narrows the cone strips; up to about 0.005")
    add("--weight", action="append", type=weight, metavar="NAME=VALUE", help="another of the paper's weights")


def add_workshop(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the material and the parts").add_argument
    add("--joint", type=length, metavar="WIDTH", help="the gap between panels")
    add("--thickness", type=length, metavar="LENGTH", help="of the material")
    add("--density", type=number, metavar="KG/M3", help="for the mass: aluminium 2700, steel 7850, glass 2500")
    add("--k-factor", type=number, metavar="K", help="depth of the layer that keeps its length (default 0.45)")
    add("--allowance", type=length, metavar="LENGTH", help="spare material around a spherical panel's blank")
    add("--type-tolerance", type=length, metavar="LENGTH", help="panels so alike share a type (default 0.5mm)")
    add("--flat-rise", type=length, metavar="LENGTH", help="mark cones that rise less as needing no rolling")
    add("--max-size", metavar="LxW", help="flag larger panels")
    add("--min-size", metavar="LxW", help="flag smaller panels")
    add("--min-rolling-radius", type=length, metavar="R", help="flag cones that are rolled tighter")
    add = parser.add_argument_group("the ribs").add_argument
    add("--ribs", type=length, metavar="DEPTH", help="make ribs of this depth under the skin")
    add("--rib-every", type=count, metavar="N", help="under every N-th line of edges; a row has two (default 2)")
    add("--rib-thickness", type=length, metavar="LENGTH", help="for their slots (default: a twentieth of the depth)")
    add = parser.add_argument_group("the sheets").add_argument
    add("--sheet", metavar="LxW", help="such as 3000x1500mm (default: the least stock size that fits)")
    add("--spacing", type=length, metavar="LENGTH", help="between parts on a sheet (default 10mm)")
    add("--margin", type=length, metavar="LENGTH", help="along a sheet's edges (default 10mm)")
    add("--side", choices=("front", "back"), help="draw and mark the parts from outside (default), or from the back")
    add("--grain", choices=("none", "rows", "columns"), help="which way a sheet's length runs on every panel")
    add("--nest", choices=("parts", "strips"), help="cut single parts (default), or whole strips where they fit")
    add("--lots", type=lots, metavar="zones|N|none", help="nest zone by zone, or row after row in lots of N parts")
    add("--job", metavar="NAME", help="the job's name, for the drawings")
    add("--revision", metavar="TEXT", help="and its revision")


def add_output(parser: ArgumentParser, where: str | None = None) -> None:
    """where tells the default folder; without one, a folder must be given."""
    add = parser.add_argument_group("the output").add_argument
    folder = f"the folder to write to (default: {where})" if where else "the folder to write to"
    add("-o", "--output", metavar="DIR", required=not where, help=folder)
    add("--files", action="append", metavar="NAMES", help="only these, such as panels.3dm,flat,csv (default: all)")
    add("--without", action="append", metavar="NAMES", help="all but these")
    add("-q", "--quiet", action="store_true", help="no progress bar and no summary")
    add("--json", action="store_true", help="print the report as JSON instead of the summary")
