import nets
import numpy as np
import pytest
import shapely
from scipy.optimize import minimize

from lnet_core.flat import Workshop, fabricate
from lnet_core.halfedge import HalfEdgeMesh
from lnet_core.panels import SPHERICAL


def directions(job, panel):
    """From the sphere's centre to many points on the panel's border."""
    sides = job.panels.sides[job.panels.side_panel == panel]
    sphere = job.net.spheres[job.panels.element[panel, 0]]
    return (np.concatenate([sides.at(t) for t in np.linspace(0, 1, 33)]) - sphere[:3]) / abs(sphere[3])


@pytest.mark.parametrize("name", ["patch", "ball", "hollow", "cut"])
def test_each_cap_is_the_smallest_around_its_panel(skin, name):
    job = skin(name)
    caps = job.caps
    for row, panel in list(enumerate(np.flatnonzero(job.panels.kind == SPHERICAL)))[::3]:
        border = directions(job, panel)
        assert np.arccos(border @ caps.poles[row]).max() == pytest.approx(caps.openings[row], rel=1e-4)
        # The plane that cuts the smallest cap off the sphere is the one that lies farthest from the centre.
        beyond = {"type": "ineq", "fun": lambda x, b=border: b @ x - 1, "jac": lambda x, b=border: b}
        best = minimize(lambda x: x @ x, caps.poles[row], jac=lambda x: 2 * x, constraints=beyond, tol=1e-14).x
        assert caps.openings[row] == pytest.approx(np.arccos(1 / np.linalg.norm(best)), rel=2e-3)
    assert (caps.chords**2 / 4 + caps.rises**2) / (2 * caps.rises) == pytest.approx(caps.radii)
    assert 2 * caps.radii * np.sin(caps.girths / (2 * caps.radii)) == pytest.approx(caps.chords)


@pytest.mark.parametrize("allowance", [0, 0.03])
@pytest.mark.parametrize("name", ["ball", "hollow", "cut"])
def test_a_blank_clears_its_panel_by_the_allowance(skin, shapes, name, allowance):
    job = fabricate(skin(name).net, Workshop(allowance=allowance))
    parts, spherical = job.parts, job.panels.kind == SPHERICAL
    blanks, trims = shapes(parts.blanks, 128), shapes(parts.outlines.take(spherical), 128)
    assert shapely.contains(blanks, trims).all()
    # The chords that stand for the blanks' arcs cut off up to a ten-thousandth of the allowance.
    assert (shapely.distance(shapely.boundary(blanks), trims) >= allowance * (1 - 1e-4)).all()
    coarse = parts.blanks.straightened(4)
    blank = np.repeat(np.arange(len(coarse)), coarse.sizes)
    spare = shapely.distance(shapely.points(coarse.points.real, coarse.points.imag), trims[blank])
    assert spare[~job.panels.is_cut[coarse.corner_owner]].max() < 1.001 * allowance + 1e-5
    assert (parts.areas[spherical] >= job.panels.areas[spherical]).all()
    assert np.bincount(parts.loops.owner, parts.loops.areas)[spherical] == pytest.approx(
        job.panels.areas[spherical], rel=0.03
    )


@pytest.mark.parametrize("name", ["ball", "hollow", "cut", "cut with joints"])
def test_each_blank_fits_its_mould_and_names_it(skin, name):
    job = skin(name)
    spherical, moulds = np.flatnonzero(job.panels.kind == SPHERICAL), job.moulds
    spheres = job.net.spheres[job.panels.element[spherical, 0]]
    poles = np.zeros(len(job.panels), complex)
    poles[spherical] = job.parts.flatten(spheres[:, :3] + np.abs(spheres[:, 3:]) * job.caps.poles, spherical)
    rims = job.parts.blanks.straightened(32)
    reaches = np.abs(rims.points - poles[rims.corner_owner])
    assert (2 * reaches <= moulds.girths[moulds.panel_mould[rims.corner_owner]] * (1 + 1e-9)).all()

    notes = job.marked_parts.labels["MOULD"]
    for panel, radius in zip(spherical, spheres[:, 3]):
        (mould, _, written), side = (text.split() for text in notes.texts[notes.owner == panel])
        assert mould == moulds.ids[moulds.panel_mould[panel]]
        assert float(written) == pytest.approx(1000 * abs(radius), abs=0.5)
        assert side == ["CONVEX" if radius > 0 else "CONCAVE", "SIDE"]


def test_a_mould_is_just_large_enough_for_the_panels_of_its_radius():
    job = fabricate(nets.barrel(), Workshop(allowance=0.05))
    moulds, caps = job.moulds, job.caps
    # Six rings of spherical panels, mirrored in the equator, and a ring at each open end that has none.
    assert moulds.counts.tolist() == [48, 48, 48]
    own = moulds.panel_mould[job.panels.kind == SPHERICAL]
    assert (moulds.panel_mould[job.panels.kind != SPHERICAL] == -1).all()
    assert moulds.radii[own] == pytest.approx(caps.radii, rel=1e-9)
    assert moulds.girths == pytest.approx([caps.girths[own == k].max() + 0.1 for k in range(3)])


def test_a_hollow_shares_the_mould_of_its_radius():
    dome, hollow = nets.vase(13, 5), nets.vase(13, 5, hollow=True)
    both = dome.replaced(
        spheres=np.r_[dome.spheres, hollow.spheres],
        planes=np.r_[dome.planes, hollow.planes],
        faces=HalfEdgeMesh.joined([dome.faces, hollow.faces]),
        sphere_part=None,
        inside=None,
    )
    alone, shared = fabricate(dome).moulds, fabricate(both, Workshop(thickness=0.01)).moulds
    assert shared.radii == pytest.approx(alone.radii)
    assert (shared.counts == 2 * alone.counts).all()
