"""Panels as data trees, picked by their names, and the schedule's columns."""

import nets
import numpy as np
import pytest
from canvas.standin import place

from lnet_core import approximate, examples, fabricate
from lnet_core.panels import KINDS

pytestmark = pytest.mark.usefixtures("model")
NET = nets.patch(5)
OF_PANELS = ("panels", "ids", "addresses", "kinds", "types", "frames", "centres", "outlines", "indices")


@pytest.fixture(scope="module", params=["cut to its outline", "closed"])
def any_net(request):
    return nets.ball(14) if request.param == "closed" else approximate(examples.surface("dome"), spheres=25)


def xyz(point):
    return np.array([point.X, point.Y, point.Z])


def along(curve, shares):
    start, end = curve.Domain.T0, curve.Domain.T1
    return np.array([xyz(curve.PointAt(start + share * (end - start))) for share in shares])


def picked(*words, net=NET):
    return place("set_out").solve(net=net, pick=list(words))


def test_each_row_of_each_zone_is_a_branch_in_the_order_of_its_columns(any_net):
    script = picked(net=any_net)
    job = fabricate(any_net)
    shapes = [{path: len(branch) for path, branch in script.trees[name].items()} for name in OF_PANELS]
    assert all(shape == shapes[0] for shape in shapes)
    assert sorted(script["ids"]) == sorted(job.panels.ids)
    assert script["ids"] == [job.panels.ids[index] for index in script["indices"]]
    for (net, zone, row), addresses in script.trees["addresses"].items():
        start = f"{job.setting_out.zone_names[zone]}-{row}-"
        assert net == 0 and all(address.startswith(start) for address in addresses)
        columns = [float(address.removeprefix(start)) for address in addresses]
        assert columns == sorted(columns)


def test_frames_lie_on_their_panels_and_face_outward(any_net):
    script = picked(net=any_net)
    panels = fabricate(any_net).panels
    origins, x_axes, y_axes = (
        np.array([getattr(frame, name) for frame in script["frames"]]) for name in ("origin", "x_axis", "y_axis")
    )
    np.testing.assert_array_equal(origins, [centre.xyz for centre in script["centres"]])
    normals = panels.normals_at(origins, np.array(script["indices"]))
    np.testing.assert_allclose(np.cross(x_axes, y_axes), normals, atol=1e-9)
    for name, origin, brep, kind in zip(script["ids"], origins, script.shapes("panels"), script["kinds"]):
        box = brep.GetBoundingBox()
        assert (xyz(box.Min) - 1e-9 <= origin).all() and (origin <= xyz(box.Max) + 1e-9).all()
        assert name[0] == kind[0].upper() and brep.Faces[0].IsPlanar(1e-9) == (kind == "planar")


def test_edges_make_up_the_outline_and_are_shared_with_the_neighbour(any_net):
    script = picked(net=any_net)
    names = {(*path, place): name for path, row in script.trees["ids"].items() for place, name in enumerate(row)}
    assert list(script.trees["edges"]) == list(script.trees["neighbours"]) == list(names)
    middles = {}
    for (path, edges), outline in zip(script.trees["edges"].items(), script.shapes("outlines")):
        assert outline.IsClosed and all(edge.IsValid for edge in edges)
        own = np.concatenate([along(edge.shape, [0, 0.5]) for edge in edges])
        np.testing.assert_allclose(along(outline, np.arange(len(own)) / len(own)), own, atol=1e-9)
        for middle, neighbour in zip(own[1::2], script.trees["neighbours"][path]):
            middles.setdefault((names[path], neighbour), []).append(middle)
    assert any(other is None for _, other in middles) == (any_net.faces.twin < 0).any()
    for (name, other), points in middles.items():
        if other is not None:
            np.testing.assert_allclose(np.sum(points, axis=0), np.sum(middles[other, name], axis=0), atol=1e-9)


def test_outlines_run_counter_clockwise_as_seen_from_outside(any_net):
    script = picked(net=any_net)
    for frame, outline in zip(script["frames"], script.shapes("outlines")):
        points = along(outline, np.linspace(0, 1, 33)) - frame.origin
        assert np.cross(points[:-1], points[1:]).sum(axis=0) @ np.cross(frame.x_axis, frame.y_axis) > 0


def test_panels_are_picked_by_id_kind_type_and_address():
    everything = picked()
    rows = list(zip(*(everything[name] for name in ("ids", "kinds", "types", "addresses"))))
    name, _, own_type, address = rows[len(rows) // 2]
    zone, row, column = address.split("-")

    def where(condition):
        return [each[0] for each in rows if condition(*each)]

    assert picked(name.lower())["ids"] == picked(f" {address}\n")["ids"] == [name]
    assert picked(zone)["ids"] == everything["ids"]
    for kind in KINDS:
        assert picked(kind)["ids"] == [each[0] for each in rows if each[1] == kind]
    assert picked(own_type)["ids"] == where(lambda *each: each[2] == own_type) != [name]
    assert picked(f"{zone}-{row}")["ids"] == where(lambda *each: each[3].split("-")[1] == row)
    assert picked(f"{zone}-*-{column}")["ids"] == where(lambda *each: each[3].split("-")[2] == column)
    assert sorted(picked("P0, P1;P2\r\nP3", "P3")["ids"]) == ["P0", "P1", "P2", "P3"]
    assert list(picked(name).trees["ids"]) == [(0, 0, int(row))]


def test_a_word_that_names_no_panel_is_named():
    script = picked("P0", "P9999", "A-" + "9" * 30)
    assert script["ids"] == ["P0"] and "P9999" in script.said("Warning")
    assert picked("conic")["ids"] == [None]


def test_the_trees_of_several_nets_stay_apart():
    script = place("set_out").solve(net=[NET, nets.patch(3)])
    counts = [sum(len(row) for path, row in script.trees["ids"].items() if path[0] == net) for net in (0, 1)]
    assert counts == [len(fabricate(net).panels) for net in (NET, nets.patch(3))]


def test_the_schedules_columns_are_its_table_with_numbers_as_numbers():
    workshop = place("workshop").solve(joint="10mm", thickness="3mm", density=2700, sheet="8x4m")["workshop"]
    schedule = place("schedule").solve(net=NET, workshop=workshop)
    columns = dict(zip(schedule["headings"], schedule.trees["columns"].values()))
    texts = [["" if cell is None else str(cell) for cell in row] for row in zip(*columns.values())]
    assert [list(columns), *texts] == [line.split("\t") for line in schedule["table"]]
    np.testing.assert_allclose(columns["length_mm"], 1000 * np.array(schedule["lengths"]), atol=0.1)
    assert {type(cell) for cell in columns["sheet"]} == {int}
    assert dict(zip(schedule["types"], schedule["quantities"])) == {
        name: columns["type"].count(name) for name in columns["type"]
    }
    assert schedule["mass"] == [pytest.approx(2700 * 0.003 * sum(schedule["areas"]))]

    script = place("set_out").solve(net=NET, workshop=workshop, column="Length_mm ")
    assert script["values"] == [columns["length_mm"][index] for index in script["indices"]]
    assert "length_mm" in script.solve(net=NET, column="long").said("Error")


def test_the_indices_fit_the_lists_of_other_components_where_joints_remove_panels():
    net = nets.patch(4, tau=0.02)
    inputs = {"net": net, "workshop": place("workshop").solve(joint=0.2, sheet=[8, 4])["workshop"]}
    script = place("set_out").solve(**inputs)
    assert len(script["ids"]) < len(fabricate(net).panels)
    for key in ("analyse", "joints", "unroll", "schedule"):
        ids = place(key).solve(**inputs)["ids"]
        assert [ids[index] for index in script["indices"]] == script["ids"], key
