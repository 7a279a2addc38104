"""The components for the workshop."""

import nets
import numpy as np
import pytest
import rhino3dm
from canvas.rhinocommon import Point3d
from canvas.standin import place

from lnet_core.flat import Workshop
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
    several = place("quick_net").solve(surface=canopy, spheres=30, moulds=[1, 3], saddles="leave")["net"]
    script = place("moulds").solve(net=several)
    assert [len(branch) for branch in script.trees["radii"].values()] == [1, 3]
    assert len(script["deviation"]) == 2 and all(0 < each < 0.2 for each in script["deviation"])


def test_schedule_flags_what_breaks_a_limit():
    script = place("schedule").solve(net=NET, workshop=workshop(max_size=2.5, sheet=[8, 4]))
    too_long = [name for name, size in zip(script["ids"], script["lengths"]) if size > 2.5]
    assert script["flagged"] == too_long and 0 < len(too_long) < len(script["ids"])
    assert "greatest size" in script.said("Warning")
    assert sum(script["areas"]) == pytest.approx(make_panels(NET).areas.sum())


def test_each_setting_of_the_workshop_has_an_input():
    given = {"type_tolerance": 0.002, "flat_rise": 0.001, "density": 2700, "job": "Hall 2", "revision": "B"}
    given |= {"side": "back", "grain": "rows", "nest": "strips"}
    assert workshop(**{**given, "side": " Back\n", "job": "Hall 2\r\n"}) == [Workshop(**given)]
    assert [workshop(lots=typed)[0].lots for typed in ("Zones", "40", 40.0, 40)] == ["zones", 40, 40, 40]
    assert "zones" in place("workshop").solve(lots="rows").said("Error")
    of_ribs = {"ribs", "rib_every", "rib_thickness"}
    assert {port["Name"] for port in place("workshop").inputs} == set(vars(Workshop())) - of_ribs


def test_nested_strips_stand_in_for_their_panels():
    script = place("unroll").solve(net=NET, layout="sheets", workshop=workshop(sheet=[30, 15], nest="strips"))
    strips = place("unroll").solve(net=NET, layout="strips", workshop=workshop(sheet=[30, 15]))["ids"]
    assert set(strips) < set(script["ids"]) and len(set(script["ids"])) == len(script.shapes("cuts"))


def test_the_key_plan_has_each_panel_with_its_id_and_address_at_the_origin():
    script = place("unroll").solve(net=NET, layout="key plan", origin=Point3d(100, 200, 0))
    places = place("set_out").solve(net=NET)
    assert sorted(script["ids"]) == sorted(places["ids"])
    assert {*places["ids"], *places["addresses"]} <= set(script["labels"])
    boxes = {name: cut.GetBoundingBox() for name, cut in zip(script["ids"], script.shapes("cuts"))}
    for label, point in zip(script["labels"], script["places"]):
        if label in boxes:
            assert boxes[label].Contains(rhino3dm.Point3d(*point.xyz))
    corner = np.min([(box.Min.X, box.Min.Y) for box in boxes.values()], axis=0)
    np.testing.assert_allclose(corner, (100, 200), atol=NET.size / 10)
