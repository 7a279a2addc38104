"""The advice on nets that are not buildable is followed, and they are."""

import meshes
import nets
import numpy as np
import pytest
from warned import advised

from lnet_core.flat import Workshop, fabricate
from lnet_core.laguerre import from_conical_net, offset_net, q_net
from lnet_core.lengths import parse_length


@pytest.mark.parametrize("net", [nets.patch(5), nets.ball(20)], ids=["patch", "ball"])
@pytest.mark.parametrize("side", [1, -1], ids=["dome", "hollow"])
def test_the_advised_offset_folds_nothing(net, side):
    if side < 0:
        net = net.replaced(spheres=net.spheres * (1, 1, 1, -1), planes=-net.planes, faces=net.faces.reversed())
    distance = parse_length(advised("An offset of {} causes", offset_net(net, -20 * side).report["warnings"]), "Meters")
    assert not offset_net(net, distance).report["warnings"]
    assert -side * distance > 0.5 * np.abs(net.spheres[:, 3]).min()


def test_facets_that_have_no_offset_can_have_a_thickness():
    net = nets.vase(13, 5)
    assert "give the panels a thickness" in offset_net(net, 0.05).report["warnings"][0]
    job = fabricate(net, Workshop(thickness=0.1))
    assert [skin.ids for skin in job.skins] == [job.panels.ids] * 2
    assert "folds" not in str(job.warnings)


def test_a_step_is_not_blamed_for_earlier_folds():
    (warning,) = offset_net(offset_net(nets.patch(5), -20), 0.1).report["warnings"]
    assert warning.endswith("It was folded before this step.")


def test_a_mesh_is_buildable_once_its_faces_are_convex():
    points, quads = meshes.graph(lambda x, y: 0 * x, 2)
    dented = points.copy()
    dented[4] = (0.8, 0.8, 0)
    assert "Make each face convex" in q_net(dented, quads).report["warnings"][0]
    assert not q_net(points, quads).report["warnings"]


@pytest.mark.parametrize("radius", [15, -1])
def test_a_conical_dome_is_buildable_with_small_positive_radii(radius):
    latitudes = np.linspace(-0.5, 0.5, 5)
    conical = nets.revolved(np.c_[10 * np.cos(latitudes), 10 * np.sin(latitudes), 0 * latitudes], 5, 1.0)
    assert "smaller radii: positive on domes" in from_conical_net(conical, radius).report["warnings"][0]
    assert not from_conical_net(conical, 1).report["warnings"]


def test_only_a_net_that_was_out_of_contact_gives_one():
    net = nets.patch(5)
    rounded = net.replaced(spheres=net.spheres.round(3))
    assert "Start from an exact net" in offset_net(rounded, 0.1).report["warnings"][-1]
    assert not offset_net(net, 0.1).report["warnings"]
