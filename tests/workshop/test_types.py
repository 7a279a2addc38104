import nets
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from lnet_core.flat import Workshop, fabricate


def misfit(panels, first, second, mirrored=False):
    """The greatest distance between two panels' borders after the best rigid motion that keeps the outside out."""

    def points(panel):
        sides = panels.sides[panels.side_panel == panel]
        rim = np.stack([sides.at(t) for t in (0, 0.25, 0.5, 0.75)], axis=1).reshape(-1, 3)
        return rim - rim.mean(axis=0)

    a, b = points(first), points(second)
    b = -np.roll(b[::-1], 1, axis=0) if mirrored else b
    if len(a) != len(b):
        return np.inf
    # Both borders run counter-clockwise from outside, so only their first corners can differ.
    starts = [np.roll(b, start, axis=0) for start in range(0, len(b), 4)]
    return min(np.linalg.norm(a - Rotation.align_vectors(a, c)[0].apply(c), axis=1).max() for c in starts)


@pytest.mark.parametrize(("name", "tolerance"), [("vase", 5e-4), ("cut with joints", 5e-4), ("patch", 0.03)])
def test_panels_of_one_type_coincide_and_so_do_mirror_images(skin, name, tolerance):
    job = fabricate(skin(name).net, Workshop(joint=skin(name).workshop.joint, type_tolerance=tolerance))
    types, panels = job.types, job.panels
    assert len(types) < 0.8 * len(panels) and types.counts.sum() == len(panels)
    for panel, first in enumerate(types.first[types.panel_type]):
        assert panel == first or misfit(panels, first, panel) <= tolerance
        assert job.parts.cuts.areas[panel] == pytest.approx(job.parts.cuts.areas[first], abs=8 * tolerance)
    for first, mirror in zip(types.first, types.mirror):
        assert mirror < 0 or misfit(panels, first, types.first[mirror], mirrored=True) <= 2 * tolerance


def test_a_round_tower_has_two_types_for_each_row_at_most():
    """Planes, and cones along and across the rings, and spheres; the lower half is the upper one upside down."""
    job = fabricate(nets.barrel(8, 24))
    assert len(job.panels) == 624 and len(job.types) == 4 + 4 + 3 + 3
    assert set(job.types.counts) == {24, 48}


def test_mirror_images_are_told_apart():
    """A herringbone of parallelograms that lean left and right."""
    spheres = [(1.5 * i + 0.4 * (j % 2), j, 0, 0) for j in range(5) for i in range(4)]
    faces = [[k, k + 1, k + 5, k + 4] for k in range(16) if k % 4 < 3]
    types = fabricate(nets.net_of(spheres, faces, units="Meters")).types
    assert types.panel_type.reshape(4, 3).tolist() == [[0] * 3, [1] * 3] * 2
    assert types.mirror.tolist() == [1, 0]


def test_the_tolerance_decides():
    spheres = [(x, y, 0, 0) for y in (0, 1) for x in (0, 2, 4.003)]
    net = nets.net_of(spheres, [[0, 1, 4, 3], [1, 2, 5, 4]], units="Meters")
    assert [len(fabricate(net, Workshop(type_tolerance=each)).types) for each in (None, "1mm", "2mm")] == [2, 2, 1]


def test_a_hollow_is_not_the_type_of_the_dome_that_it_is_the_back_of():
    dome, hollow = nets.vase(13, 5), nets.vase(13, 5, hollow=True)
    both = dome.replaced(
        spheres=np.r_[dome.spheres, hollow.spheres],
        planes=np.r_[dome.planes, hollow.planes],
        faces=type(dome.faces).joined([dome.faces, hollow.faces]),
        sphere_part=None,
        inside=None,
    )
    job = fabricate(both, Workshop(type_tolerance="0.01mm"))
    signs = np.sign(job.panels.radii.sum(axis=1))
    assert (signs == signs[job.types.first[job.types.panel_type]]).all()
