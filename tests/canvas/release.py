"""The user objects and definitions of the first release, and what they gave with its library.

release.tar.xz holds that commit's `userobjects`, a net that it saved (net.json), and outputs.json, which is what
`outputs` gave there. None of these can change, so the archive is never rebuilt.
"""

import atexit
import shutil
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from canvas import rhinocommon as rc
from canvas.standin import Definition, place

ARCHIVE = Path(__file__).with_name("release.tar.xz")


@cache
def unpacked():
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with tarfile.open(ARCHIVE) as archive:
        for member in archive:
            (folder / member.name).parent.mkdir(exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder


def on_the_saved_net(folder, scratch):
    """The solved components that take a net, and those that feed them, by their keys."""
    solved = {}

    def solve(key, *button, **inputs):
        script = place(key, scratch / "stored.gh", folder)
        solved[key] = script.press(*button, **inputs) if button else script.solve(**inputs)
        return script

    net = solve("load", path=str(folder / "net.json"))["net"]
    workshop = solve("workshop", joint=0.01, thickness=0.003, sheet=[6, 3], min_rolling_radius=4.5)["workshop"]
    solve("panels", net=net, join=True)
    solve("analyse", net=net)
    solve("transform", net=net, rapidity=0.1)
    solve("offset", net=net, distance=0.5)
    solve("deconstruct", net=net)
    for key in ("joints", "unroll", "moulds", "schedule"):
        solve(key, net=net, workshop=workshop)
    solve("bake", "bake", net=net)
    solve("save", "write", net=net)
    solve("export", "write", net=net, files=["panels.3dm", "flat.dxf", "schedule.csv"])
    return solved


def on_a_surface(folder, **saddles):
    """The solved components that start from a surface, by their keys."""
    surface = Definition(unpacked() / "examples/1-first-definition.ghx").surface
    solved = {}

    def solve(key, **inputs):
        solved[key] = place(key, folder=folder).solve(**inputs)
        return solved[key]

    congruence = solve("surface_radius", surface=surface, **saddles)["congruence"]
    field = solve("directions", congruence=congruence)["field"]
    mesh = solve("quad_mesh", field=field, spheres=40)["mesh"]
    solve("solve_net", mesh=mesh, weights=solve("weights")["weights"])
    solve("quick_net", surface=surface, spheres=40, **saddles)
    solve("classify", surface=surface)
    return solved


def outputs(solved, described):
    """By component and output, a description of the items. A red component fails here."""
    return {name: {port: described(script[port]) for port in script.trees} for name, script in solved.items()}


def kinds_of(items):
    """The types on a wire, and the number of items."""
    return [sorted({type(getattr(item, "shape", item)).__name__ for item in items}), len(items)]


def values_of(items):
    return list(map(_value, items))


def _value(item):
    """A text, a number, or the numbers that place geometry."""
    if isinstance(item, rc.GeometryBase):
        box = item.shape.GetBoundingBox()
        return [box.Min.X, box.Min.Y, box.Min.Z, box.Max.X, box.Max.Y, box.Max.Z]
    if isinstance(item, rc.Line):
        return [*item.ends[0], *item.ends[1]]
    if isinstance(item, rc.Plane):
        return [*item.origin, *item.normal]
    for name in ("xyz", "row", "rgb"):
        if hasattr(item, name):
            return list(getattr(item, name))
    return item if isinstance(item, (type(None), int, float, str)) else type(item).__name__
