"""The patches lie on their elements, and their trims are the panels' borders."""

from math import comb

import numpy as np

from lnet_core.net.mitres import MITRE_TOLERANCE
from lnet_core.panels.patches import patches_of


def bernstein(degrees, t, count):
    binomials = np.array([[comb(degree, i) for i in range(count)] for degree in range(4)])[degrees]
    t, i = np.broadcast_to(t, degrees.shape)[:, None], np.arange(count)
    return binomials * t**i * (1 - t) ** np.maximum(degrees[:, None] - i, 0)


def points_at(patches, panel, u, v):
    across, along = bernstein(patches.degrees[panel, 0], u, 3), bernstein(patches.degrees[panel, 1], v, 3)
    weighted = np.einsum("ni,nj,nijk->nk", across, along, patches.control[panel])
    return weighted[:, :3] / weighted[:, 3:]


def trims_at(patches, t):
    weighted = np.einsum("ni,nij->nj", bernstein(patches.trim_degrees, t, 4), patches.trims)
    return weighted[:, :2] / weighted[:, 2:]


def rounding(panels):
    return 1e-12 * panels.net.size + 1e-14 * np.abs(panels.vertices).max()


def test_patches_lie_on_their_elements(panels):
    patches, every = patches_of(panels), np.arange(len(panels))
    for u, v in [(0, 0), (0.3, 0.8), (0.5, 0.5), (1, 0.1), (0.9, 1)]:
        heights = panels.carriers.measure(points_at(patches, every, u, v), every)[0]
        assert np.abs(heights).max() < rounding(panels)


def test_trims_map_onto_the_edges_and_stay_in_the_square(panels):
    patches = patches_of(panels)
    sides, owner = panels.sides[patches.trim_side], panels.side_panel[patches.trim_side]
    tolerance = MITRE_TOLERANCE * panels.net.size if panels.net.is_mitred else panels.carriers.noise
    for t in (0.0, 0.2, 0.5, 0.9, 1.0):
        places = trims_at(patches, t)
        points = points_at(patches, owner, *places.T)
        # A trim that is a line may run at another speed than its edge.
        on_edges = sides.at(np.where(patches.trim_degrees == 1, sides.closest(points), t))
        on_edges[patches.is_apex] = sides.ends[patches.is_apex]
        assert np.linalg.norm(points - on_edges, axis=1).max() < rounding(panels) + tolerance
        assert np.abs(places - 0.5).max() < 0.5 + 1e-9


def test_loops_close_and_run_around_their_panels(panels):
    patches = patches_of(panels)
    loop = panels.loops.face[patches.trim_side]
    path = np.stack([trims_at(patches, t) for t in np.linspace(0, 1, 9)], axis=1)
    following = np.where(np.diff(loop, append=-1) == 0, np.arange(len(loop)) + 1, np.searchsorted(loop, loop))
    np.testing.assert_allclose(path[:, -1], path[following, 0], atol=1e-12, rtol=0)
    areas = np.bincount(loop, (path[:, :-1, 0] * path[:, 1:, 1] - path[:, 1:, 0] * path[:, :-1, 1]).sum(axis=1))
    is_outer = np.diff(panels.loop_panel, prepend=-1) != 0
    assert ((areas > 0) == is_outer).all()


def test_weights_are_positive(panels):
    patches = patches_of(panels)
    used = (np.arange(3)[:, None] <= patches.degrees[:, :1, None]) & (np.arange(3) <= patches.degrees[:, 1:, None])
    assert (patches.control[used, 3] > 0).all()
    assert (patches.trims[np.arange(4) <= patches.trim_degrees[:, None], 2] > 0).all()


def test_only_cones_with_a_point_have_an_apex_trim(skin):
    panels = skin("cones that end in points")
    patches = patches_of(panels)
    pointed = np.flatnonzero((panels.radii == 0).any(axis=1))
    assert len(pointed) > 0
    assert panels.side_panel[patches.trim_side[patches.is_apex]].tolist() == pointed.tolist()
