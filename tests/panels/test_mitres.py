"""Rolled saddles: the panels that turn over are left out, and the others meet exactly."""

from functools import cache

import exact
import nets
import numpy as np
import pytest
import skins
from compas.data import json_dumps, json_loads

from lnet_core import approximate, examples, make_panels
from lnet_core.arrays import cross, norm
from lnet_core.examples import fitted, revolved
from lnet_core.flat import fabricate
from lnet_core.laguerre import Transformation, transform_net
from lnet_core.net.check import apexes
from lnet_core.net.mitres import MITRE_TOLERANCE
from lnet_core.panels import CONICAL, PLANAR, SPHERICAL, kink_angles, mesh_panels, preview_mesh

SHAPES = {
    "dunes": exact.dome_and_hollow,
    "twisted wave": lambda: exact.graph(lambda x, y: 0.03 * np.cos(3 * x + y) - 0.4 * y * y + 0.1 * x * y, (14, 14)),
    "torus": lambda: exact.torus(3, 1),
}
SINGLY_CURVED = {
    "cylinder": lambda: revolved([(2, 0), (2, 2.5), (2, 5)], [1, 1, 1]),
    "cone": lambda: revolved([(3, 0), (2.25, 2), (1.5, 4)], [1, 1, 1]),
    "leaning extrusion": lambda: fitted(lambda u, v: (2 * u - 1, 3 * v + 0.4 * u, -np.cosh(2 * u - 1)), (9, 6)),
}


@cache
def rolled(name):
    return approximate({**SHAPES, **SINGLY_CURVED}[name](), spheres=450 if name in SHAPES else 150, saddles="roll")


def measured_kinks(panels):
    """The sides that have a neighbour, and the sine of the angle to it."""
    side = np.flatnonzero(panels.side_neighbour >= 0)
    middles = panels.sides[side].at(0.5)
    normals = [panels.normals_at(middles, panel[side]) for panel in (panels.side_panel, panels.side_neighbour)]
    return side, norm(cross(*normals))


def neck(**more):
    """A surface of revolution that is a saddle throughout, with spheres that round its parallels."""
    z = np.linspace(-1, 1, 7)
    outward = np.stack([np.ones(7), -0.2 * z], axis=1) / np.hypot(1, 0.2 * z)[:, None]
    return nets.revolved(np.c_[np.stack([2 + 0.1 * z * z, z], axis=1) - 1.4 * outward, np.full(7, 1.4)], 16, **more)


def test_the_check_tells_a_mitre_from_a_fold():
    assert len(neck().faults.cones) == 5 * 16
    assert neck(is_mitred=True).is_buildable
    inside_out = neck(is_mitred=True).replaced(faces=neck().faces.reversed())
    assert not inside_out.is_buildable


def test_a_neck_has_no_spherical_panels_and_is_kinked_only_along_its_parallels():
    panels = make_panels(neck(is_mitred=True))
    assert np.bincount(panels.kind, minlength=3).tolist() == [6 * 16, 6 * 16, 0]
    assert skins.edge_error(panels) < 1e-12
    kinked = panels.curves[kink_angles(panels) > 1e-6]
    assert norm(kinked.chords).sum() == pytest.approx(5 * 2 * np.pi * 2.02, rel=0.02)
    assert np.abs(kinked.chords[:, 2]).max() < 0.01


@pytest.mark.parametrize("name", SHAPES)
def test_a_rolled_skin_is_watertight_and_lies_on_its_elements(name):
    panels = make_panels(rolled(name))
    assert panels.side_is_mitre.any()
    assert (skins.border_count(panels), skins.euler_characteristic(panels)) == ((0, 0) if name == "torus" else (1, 1))
    assert skins.edge_error(panels) < 4 * MITRE_TOLERANCE
    assert len(set(panels.ids)) == len(panels)
    assert panels.areas.min() > 0
    mesh = mesh_panels(panels, 4)
    assert skins.triangle_areas(mesh).sum() == pytest.approx(panels.areas.sum(), rel=2e-3)
    assert np.abs(skins.triangle_areas(preview_mesh(rolled(name)))).sum() == pytest.approx(panels.areas.sum(), rel=0.03)


@pytest.mark.parametrize("name", SHAPES)
def test_rows_are_tangent_continuous_and_kinks_are_those_reported(name):
    panels = make_panels(rolled(name))
    side, sines = measured_kinks(panels)
    is_tip = (panels.kind[panels.side_panel] == SPHERICAL) | (panels.kind[panels.side_neighbour] == SPHERICAL)
    assert sines[~panels.side_is_mitre[side] & ~is_tip[side]].max() < 1e-4
    assert sines[is_tip[side]].max() < 1e-3
    assert np.allclose(sines, np.sin(np.radians(kink_angles(panels)[panels.side_edge[side]])), atol=1e-3)


def test_rolling_leaves_less_than_half_of_the_kinks_of_facets():
    faceted = approximate(SHAPES["twisted wave"](), spheres=450, saddles="facet")
    sums = [kink_angles(p) @ norm(p.curves.chords) for p in map(make_panels, (rolled("twisted wave"), faceted))]
    assert sums[0] < sums[1] / 2


@pytest.mark.parametrize("name", SINGLY_CURVED)
def test_a_singly_curved_surface_has_no_kink_and_no_hairline(name):
    panels = make_panels(rolled(name))
    assert measured_kinks(panels)[1].max() < 1e-9
    assert set(panels.kind) == {PLANAR, CONICAL}
    widths = panels.sizes[~panels.is_cut, 1]
    assert widths.min() > 0.1 * np.median(widths)


@pytest.mark.parametrize("name", ["dunes", "twisted wave"])
def test_joints_part_all_neighbours_and_an_offset_stays_on_its_elements(name):
    net = rolled(name)
    whole = make_panels(net)
    joint = 0.002
    panels = make_panels(net, joint=joint)
    assert skins.edge_error(panels) < 4 * MITRE_TOLERANCE
    inner = norm(whole.sides.chords)[whole.side_neighbour >= 0].sum()
    assert whole.areas.sum() - panels.areas.sum() == pytest.approx(inner * joint / 2, rel=0.08)
    outer = make_panels(net, offset=0.003)
    assert skins.edge_error(outer) < 1e-6


@pytest.mark.parametrize("name", ["dunes", "twisted wave"])
def test_each_mitred_part_has_the_area_and_the_side_lengths_of_its_panel(name):
    fabrication = fabricate(rolled(name))
    panels = fabrication.panels
    parts = fabrication.parts
    is_flat = panels.kind != SPHERICAL
    assert np.allclose(parts.areas[is_flat], panels.areas[is_flat], rtol=1e-5, atol=1e-9)
    side = np.flatnonzero(panels.side_is_mitre)
    flat = np.stack([parts.flatten(panels.sides[side].at(t), panels.side_panel[side]) for t in np.linspace(0, 1, 33)])
    in_space = norm(np.diff(panels.edge_points(33)[panels.side_edge[side]], axis=1)).sum(axis=1)
    assert np.allclose(np.abs(np.diff(flat, axis=0)).sum(axis=0), in_space, rtol=1e-4)


def test_strips_follow_the_rolled_rows():
    fabrication = fabricate(rolled("twisted wave"))
    panels = fabrication.panels
    assert (fabrication.strips.panel_strip[(panels.kind == PLANAR) & ~panels.is_cut] >= 0).mean() > 0.9
    assert not fabrication.strips.folds.any()


def test_a_rolled_net_is_stored_with_its_mitres_and_a_dome_needs_no_new_format():
    opened = json_loads(json_dumps(rolled("dunes")))
    assert make_panels(opened).ids == make_panels(rolled("dunes")).ids
    assert opened.__data__["version"] == 2
    assert approximate(exact.paraboloid(), spheres=60, saddles="roll").__data__["version"] == 1


def test_the_rolled_rows_of_a_part_of_a_torus_keep_to_its_meridians():
    net = approximate(examples.surface("torus"), saddles="roll")
    x, y, z = apexes(net.spheres, net.planes, net.faces).T
    first, second = net.faces.edges[net.inside[net.faces.edges].all(axis=1)].T
    around = np.abs(np.angle((x + 1j * y)[first] / (x + 1j * y)[second])) * np.hypot(x, y)[first]
    across = np.hypot(np.hypot(x, y)[first] - np.hypot(x, y)[second], z[first] - z[second])
    # The few rows that move to avoid a sliver turn further.
    skews = np.degrees(np.arctan2(np.minimum(around, across), np.maximum(around, across)))
    assert np.percentile(skews, 90) < 2.5


@pytest.mark.parametrize("transformation", [Transformation.offset(0.05), Transformation.boost((1, 0, 0), 0.03)])
def test_a_laguerre_transformation_keeps_the_mitres(transformation):
    image = transform_net(rolled("torus"), transformation)
    assert image.is_buildable
    assert (image.mitres.has_cone == rolled("torus").mitres.has_cone).mean() > 0.95
