"""What a moving slider reuses, and the draft that it can show."""

import numpy as np
import pytest
from scipy.spatial import cKDTree

from lnet_core import (
    InputError,
    approximate,
    attach_spheres,
    direction_field,
    draft_mesh,
    examples,
    make_panels,
    preview_mesh,
    remesh,
    solve,
)


@pytest.mark.parametrize(("name", "saddles"), [("holed-roof", "leave"), ("wavy-roof", "roll")])
def test_a_net_does_not_depend_on_the_way_that_the_sliders_came(name, saddles):
    shape = examples.surface(name)
    for earlier in ({"tau": 0.5, "spheres": 230}, {"theta": 20, "moulds": 2, "spheres": 120}):
        approximate(shape, saddles=saddles, **earlier)
    moved, fresh = (approximate(each, saddles=saddles, spheres=250) for each in (shape, examples.surface(name)))
    assert np.array_equal(moved.spheres, fresh.spheres)
    assert make_panels(moved).ids == make_panels(fresh).ids


@pytest.mark.parametrize("saddles", ["leave", "facet"])
def test_another_tau_uses_the_same_reference_surface(saddles):
    shape = examples.surface("canopy")
    first, second = (remesh(direction_field(attach_spheres(shape, tau, saddles=saddles)), 60) for tau in (0.6, 0.7))
    assert first.region_meshes[0].plan.reference is second.region_meshes[0].plan.reference


@pytest.mark.parametrize(
    ("name", "settings"),
    [("holed-roof", {}), ("canopy", {"outside": "reversed"}), ("wavy-roof", {}), ("torus", {"saddles": "roll"})],
)
def test_a_draft_lies_within_a_fraction_of_a_cell_of_the_preview(name, settings):
    mesh = remesh(direction_field(attach_spheres(examples.surface(name), **settings)), 300)
    draft, preview = draft_mesh(mesh), preview_mesh(solve(mesh))
    gaps, nearest = cKDTree(draft.vertices).query(preview.vertices)
    assert np.percentile(gaps, 95) < 0.25 * mesh.region_meshes[0].plan.spacing
    assert (np.sum(draft.normals[nearest] * preview.normals, axis=1) > 0.9).all()


def test_a_draft_needs_a_quad_mesh():
    with pytest.raises(InputError, match="remesh"):
        draft_mesh(examples.surface("canopy"))
