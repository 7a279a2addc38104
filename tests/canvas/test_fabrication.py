"""The components for the workshop."""

import nets
import numpy as np
import pytest
from canvas.rhinocommon import Point3d
from canvas.standin import place

from lnet_core.panels import make_panels

pytestmark = pytest.mark.usefixtures("model")
NET = nets.patch(5)


def workshop(**inputs):
    return place("workshop").solve(**inputs)["workshop"]


def corners(brep):
    return np.array([(v.Location.X, v.Location.Y, v.Location.Z) for v in brep.Vertices])


def length(curve):
    pieces = [curve.SegmentCurve(k) for k in range(curve.SegmentCount)] if hasattr(curve, "SegmentCount") else [curve]
    total = 0
    for piece in pieces:
        arc = getattr(piece, "Arc", None)
        total += arc.Length if arc else piece.TryGetPolyline().Length
    return total


def test_joints_part_the_panels_and_the_faces_lie_a_thickness_apart():
    script = place("joints").solve(net=NET, workshop=workshop(joint=0.1, thickness=1), thickness=0.02)
    outer, inner = (dict(zip(script["ids"], map(corners, script.shapes(face)))) for face in ("outer", "inner"))
    normal, h = NET.planes[0, :3], NET.planes[0, 3]
    np.testing.assert_allclose(
        [outer["P0"] @ normal + h, inner["P0"] @ normal + h], [[-0.01] * 4, [0.01] * 4], atol=1e-9
    )
    others = np.concatenate([points for name, points in outer.items() if name != "P0"])
    assert np.linalg.norm(outer["P0"][:, None] - others, axis=2).min() == pytest.approx(0.1, rel=0.05)


def test_flat_patterns_keep_the_panels_lengths():
    script, panels = place("unroll").solve(net=NET, origin=Point3d(100, 200, 0)), make_panels(NET)
    edges = np.linalg.norm(np.diff(panels.edge_points(200), axis=1), axis=2).sum(axis=1)
    perimeters = dict(zip(panels.ids, np.bincount(panels.side_panel, edges[panels.side_edge])))
    for name, cut in zip(script["ids"], script.shapes("cuts")):
        assert cut.PointAtStart.X > 99 and cut.PointAtStart.Y > 150
        if not name.startswith("S"):
            assert length(cut) == pytest.approx(perimeters[name], rel=1e-6)
    assert script["ids"] == list(panels.ids) and set(script["labels"]) >= set(panels.ids) and script.shapes("marks")
    assert len(script["labels"]) == len(script["places"]) == len(script["heights"])


def test_strips_are_drawn_and_a_net_without_any_is_no_fault():
    script = place("unroll").solve(net=NET, layout="strips", workshop=workshop(sheet=[30, 15]))
    assert len(script.shapes("cuts")) == len(script["ids"]) > 0 and set(script["ids"]) <= set(script["labels"])
    assert place("unroll").solve(net=NET, layout="strips", workshop=workshop(sheet=[0.5, 0.5]))["cuts"] == []


def test_moulds_serve_every_spherical_panel():
    script = place("moulds").solve(net=NET)
    np.testing.assert_allclose(script["radii"], np.unique(NET.spheres[NET.faces.is_inner, 3].round(9)))
    assert sum(script["counts"]) == 9 and len(script["table"]) == 4 and script["deviation"] == [None]


def test_a_list_of_mould_counts_gives_a_list_of_deviations(canopy):
    script = place("moulds").solve(net=place("quick_net").solve(surface=canopy, spheres=30, moulds=[1, 3])["net"])
    assert [len(branch) for branch in script.trees["radii"].values()] == [1, 3]
    assert len(script["deviation"]) == 2 and all(0 < each < 0.2 for each in script["deviation"])


def test_schedule_flags_what_breaks_a_limit():
    script = place("schedule").solve(net=NET, workshop=workshop(max_size=2.5, sheet=[8, 4]))
    too_long = [name for name, size in zip(script["ids"], script["lengths"]) if size > 2.5]
    assert script["flagged"] == too_long and 0 < len(too_long) < len(script["ids"])
    assert "greatest size" in script.said("Warning")
    assert sum(script["areas"]) == pytest.approx(make_panels(NET).areas.sum())
