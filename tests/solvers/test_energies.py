import nets
import numpy as np
import pytest

from lnet_core.errors import InputError
from lnet_core.net.energies import Energies, Stencils, Term, damped_step, stacked
from lnet_core.net.weights import Weights
from lnet_core.surface import Frames

NETS = {"grid": nets.patch(5), "capped": nets.barrel(5, 6, caps=True), "triangles": nets.ball(12)}


def terms_at(faces, unknowns, feet):
    net, stencils = Energies(faces, *np.split(unknowns, [faces.vertex_count])), Stencils.of(faces)
    return {
        "contact": net.contact(),
        "unit_normals": net.unit_normals(),
        "line_fairness": net.line_fairness(stencils),
        "arc_fairness": net.arc_fairness(stencils),
        "proximity": net.proximity(feet),
        "tangent_planes": net.tangent_planes(feet),
        "tangential_distance": net.tangential_distance(),
    }


def feet_at(points, normals):
    return Frames(points[:, :2], points, normals, normals, points[:, 0], points[:, 0])


def exact_terms(net, lift=0.0):
    normals = net.planes[net.faces.face, :3]
    return terms_at(net.faces, np.r_[net.spheres, net.planes], feet_at(net.contacts + lift * normals, normals))


@pytest.mark.parametrize("net", NETS.values(), ids=NETS)
def test_every_jacobian_agrees_with_finite_differences(net):
    random = np.random.default_rng(1)
    unknowns = np.r_[net.spheres, net.planes]
    unknowns = unknowns + 0.1 * random.normal(size=unknowns.shape)
    feet = feet_at(*random.normal(size=(2, *net.contacts.shape)))
    for change in 1e-5 * random.normal(size=(3, *unknowns.shape)):
        here, ahead, behind = (terms_at(net.faces, unknowns + sign * change, feet) for sign in (0, 1, -1))
        for name, term in here.items():
            difference = (ahead[name].residuals - behind[name].residuals) / 2
            np.testing.assert_allclose(term.jacobian @ change.ravel(), difference, atol=1e-12, err_msg=name)


@pytest.mark.parametrize("net", NETS.values(), ids=NETS)
def test_energies_of_an_exact_net_measure_what_they_name(net):
    terms, faces = exact_terms(net, lift=0.5), net.faces
    assert terms["contact"].energy < 1e-24 and terms["unit_normals"].energy < 1e-24
    assert terms["proximity"].energy == pytest.approx(0.25 * len(net.contacts))
    assert terms["tangent_planes"].energy == pytest.approx(0.25 * len(net.contacts))
    rulings = np.linalg.norm(net.contacts[faces.next] - net.contacts, axis=1)
    assert terms["tangential_distance"].energy == pytest.approx(np.sum(rulings**4 / np.where(faces.twin < 0, 1, 2)))


def test_fairness_is_the_papers_sum_over_a_grid():
    net = nets.patch(6)
    spheres, normals = net.spheres.reshape(6, 6, 4), net.planes[:, :3].reshape(5, 5, 3)
    lines = arcs = 0.0
    for s, n in ((spheres, normals), (spheres.swapaxes(0, 1), normals.swapaxes(0, 1))):
        for row in (s[:-1], s[1:]):
            first, last = (ends[..., :3] - ends[..., 3:] * n for ends in (row[:, :-1], row[:, 1:]))
            lines += np.sum(np.diff(last - first, axis=1) ** 2)
            arcs += np.sum(np.diff(first[:, 1:] - last[:, :-1], axis=1) ** 2)
    terms = exact_terms(net)
    assert terms["line_fairness"].energy == pytest.approx(lines)
    assert terms["arc_fairness"].energy == pytest.approx(arcs)


def test_no_fairness_runs_through_singular_vertices_or_faces():
    cube = nets.barrel(2, 4, caps=True)
    assert len(exact_terms(cube)["line_fairness"].residuals) == 0
    assert len(exact_terms(NETS["triangles"])["arc_fairness"].residuals) == 0


def test_a_step_minimizes_the_weighted_linear_energy():
    terms = exact_terms(NETS["grid"], lift=0.1)
    total = stacked([(3.0, terms["proximity"]), (0.5, terms["line_fairness"])])
    assert total.energy == pytest.approx(3 * terms["proximity"].energy + 0.5 * terms["line_fairness"].energy)
    step = damped_step(total, 0.01)
    after = Term(total.residuals + total.jacobian @ step, total.jacobian)
    np.testing.assert_allclose(after.jacobian.T @ after.residuals + 0.01 * step, 0, atol=1e-10)


@pytest.mark.parametrize(
    "name, value",
    [("proximity", -1), ("arc_fairness", np.nan), ("line_fairness", np.inf), ("contact", 0), ("proximity", "1")],
)
def test_a_bad_weight_is_named(name, value):
    with pytest.raises(InputError, match=name):
        Weights(**{name: value})
