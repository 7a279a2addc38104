"""Whatever argument is unusable, the error is ours and names it."""

import inspect

import exact
import numpy as np
import pytest

import lnet_core
from lnet_core import Attractors, Guides, InputError, QuadMesh, Surface, approximate, attach_spheres, examples

ROOF = exact.paraboloid()
CONGRUENCE = attach_spheres(ROOF)
NO_LENGTH = [0, -1, np.nan, np.inf, "wide", True, 1j, object()]
NO_FIELD = [[0.5, 0.6], [[0.5], [0.5, 0.6]], [[np.nan]], [[]], {"near": 1}, lambda u, v: [0.5, 0.6], lambda u, v: None]
NO_CHOICE = ["other", "", None, 1, ["cut"]]
BAD = {
    "surfaces": [None, [], "roof.3dm", [ROOF, 3], ROOF.points],
    "spheres": [*NO_LENGTH, 2, 40.5, 10**9, 10**400, [400]],
    "size": [*NO_LENGTH, 1e-9, 1e-300, 50, [0.1]],
    "tolerance": [*NO_LENGTH, [0.1]],
    "tau": [*NO_LENGTH, *NO_FIELD, None, 1, 1.5, [[0.5, 1.2]], Attractors([(0, 0, 0)], 2, 0.5, 1)],
    "radius": [*NO_LENGTH, *NO_FIELD, 1e300, lambda u, v: u - 0.5],
    "moulds": [*NO_LENGTH, 2.5, 10**6, [], [1, 0], [1, np.nan], [[1, 2]], ["a"]],
    "saddles": NO_CHOICE,
    "theta": [*NO_FIELD, None, np.nan, np.inf, "nan", "1e999", "", "north", "linear-w:0:9", "cos-u:0", "cos-u:0:1e999"],
    "aspect": [*NO_LENGTH, 1000],
    "grading": [*NO_LENGTH, *NO_FIELD, lambda u, v: u - 0.5],
    "boundary": NO_CHOICE,
    "solver": NO_CHOICE,
    "weights": [1, "strong", {"contact": 1}],
    "start": NO_CHOICE,
    "sphere_share": [*NO_LENGTH, 1.5],
    "outside": NO_CHOICE,
    "fairing": [-1, np.nan, np.inf, "wide", True, 1j, [0.1]],
    "follow": [3, "ridge", [[(0, 0)]], [[(0, 0, 0), (1, np.nan, 0)]]],
    "singularities": ["top", [(0, 0)], [(0, 0, np.inf)], [[0, 0, 0], [1]]],
    "symmetry": [None, "no", 2],
    "fit": [True, (3, 2), "glass"],
    "progress": ["bar", 3],
}


def test_every_argument_is_tried():
    assert set(BAD) == set(inspect.signature(approximate).parameters)


@pytest.mark.parametrize(("name", "index"), [(name, index) for name in BAD for index in range(len(BAD[name]))])
def test_a_bad_setting_is_named(name, index):
    with pytest.raises(InputError, match=f"(?i){name.rstrip('s').replace('_', '.')}"):
        approximate(**{"surfaces": ROOF, name: BAD[name][index]})


@pytest.mark.parametrize("names", [("spheres", "size"), ("spheres", "tolerance"), ("size", "tolerance")], ids=str)
def test_only_one_way_to_size_the_panels_is_taken(names):
    with pytest.raises(InputError, match=".*".join(names)):
        approximate(ROOF, **{name: {"spheres": 100, "size": 0.2, "tolerance": 0.01}[name] for name in names})


def test_numpys_numbers_are_numbers():
    net = approximate(ROOF, spheres=np.int64(50), tau=np.float32(0.5), theta=np.int32(10), moulds=np.int8(2))
    assert [type(net.report["settings"][name]) for name in ("spheres", "tau", "theta", "moulds")] == [
        int,
        float,
        float,
        int,
    ]


GRID, QUADS = (
    ROOF.points_at(np.mgrid[0.2:0.8:3j, 0.2:0.8:3j].reshape(2, -1).T),
    [[k, k + 3, k + 4, k + 1] for k in (0, 1, 3, 4)],
)
CALLS = {
    "attach_spheres makes one": lambda: lnet_core.direction_field(ROOF),
    "direction_field makes one": lambda: lnet_core.remesh(CONGRUENCE),
    "remesh makes one": lambda: lnet_core.solve(lnet_core.direction_field(CONGRUENCE)),
    "Surface": lambda: lnet_core.survey("roof.3dm"),
    "counts|moulds": lambda: lnet_core.compare_moulds(ROOF, 3),
    "canopy": lambda: examples.surface("igloo"),
    "count": lambda: CONGRUENCE.sample_spheres("many"),
    "points": lambda: CONGRUENCE.frames_near([(0, 0, np.nan)]),
    "U0 < U1": lambda: ROOF.restricted(0.6, 0.4, 0, 1),
    "misses": lambda: ROOF.restricted(0, 0.4, 0, 1).restricted(0.6, 1, 0, 1),
    "at least one point": lambda: Attractors([(0, 0)], 1, 2, 1),
    "reach": lambda: Attractors([(0, 0, 0)], 1, 2, 0),
    "two different points": lambda: Guides([[(0, 0, 0), (0, 0, 0)]]),
    "polylines": lambda: Guides(5),
    "out of range": lambda: QuadMesh.from_mesh(CONGRUENCE, GRID[:-1], QUADS),
    "oriented": lambda: QuadMesh.from_mesh(CONGRUENCE, GRID, [QUADS[0][::-1], *QUADS[1:]]),
    "no inner vertex": lambda: QuadMesh.from_mesh(CONGRUENCE, GRID, QUADS[:2]),
    "units and position": lambda: QuadMesh.from_mesh(CONGRUENCE, GRID + 5, QUADS),
}


@pytest.mark.parametrize("words", CALLS)
def test_a_bad_call_is_told_what_is_wrong(words):
    with pytest.raises(InputError, match=words):
        CALLS[words]()


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("points", np.ones((6, 6, 3)), "coincide"),
        ("points", ROOF.points[..., :2], "grid"),
        ("points", ROOF.points * np.nan, "NaN"),
        ("degrees", 3, "two degrees"),
        ("degrees", (3, 0), "degree in v"),
        ("degrees", (6, 3), "control points in u"),
        ("knots", None, "knots"),
        ("knots", (range(5), None), "knots in u"),
        ("knots", (None, range(10, 0, -1)), "must not decrease"),
        ("weights", np.eye(6), "zero or negative weights"),
        ("weights", np.ones(6), "one weight for each"),
        ("trims", [[(0, 0), (1, 1)]], "three"),
        ("trims", [exact.SQUARE + 2], "no area"),
    ],
)
def test_a_bad_surface_is_told_what_is_wrong(name, value, words):
    with pytest.raises(InputError, match=words):
        attach_spheres(Surface(**{"points": ROOF.points, name: value}))
