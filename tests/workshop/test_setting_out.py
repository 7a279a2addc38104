import nets
import numpy as np
import pytest
import shapely

from lnet_core.flat import fabricate
from lnet_core.flat.drawing import xy
from lnet_core.net.lnet import Part
from lnet_core.panels import PLANAR
from lnet_core.panels.assembly import selected
from lnet_core.setting_out import set_out


def star(valence, count=4):
    """Flat facets in `valence` grids around one singular vertex."""
    arms = np.exp(2j * np.pi * np.arange(valence + 1) / valence)
    numbers, faces = {}, []
    for first, second in zip(arms, arms[1:]):
        for i, j in np.ndindex(count, count):
            points = [(i + a) * first + (j + b) * second for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
            faces.append([numbers.setdefault(np.round(z, 9), len(numbers)) for z in points])
    return nets.net_of([(z.real, z.imag, 0, 0) for z in numbers], faces, units="Meters")


def slotted_patch():
    """A long, thin hole cuts panels in two."""
    slot = nets.spheroid_outline(np.array([-0.4, -0.4, 0.4, 0.4]), np.array([0.17, 0.18, 0.18, 0.17]))
    border = nets.spheroid_outline(np.array([-0.55, 0.55, 0.55, -0.55]), np.array([-0.3, -0.3, 0.5, 0.5]))
    return nets.patch(9).replaced(parts=[Part(None, (border, slot))])


def steps_within_zones(panels, places):
    near, far = panels.side_panel, panels.side_neighbour
    own = (far >= 0) & (places.zone[near] == places.zone[far])
    near, far = near[own], far[own]
    return near, far, places.column[far] - places.column[near], places.row[far] - places.row[near]


def assert_addressed(panels, places):
    assert len(set(places.addresses)) == len(set(zip(places.panel_zones, places.row, places.column))) == len(panels)
    near, far, right, up = steps_within_zones(panels, places)
    if panels.net.is_mitred:
        # A mitre stands for panels that are left out, so it may join two rows and two columns at once.
        mitres = (panels.side_panel * len(panels) + panels.side_neighbour)[panels.side_is_mitre]
        is_mitre = np.isin(near * len(panels) + far, mitres)
        assert np.isin(np.maximum(np.abs(right), np.abs(up))[is_mitre], (1, 2)).all()
        near, far, right, up = (values[~is_mitre] for values in (near, far, right, up))
    assert (right * up == 0).all()
    is_fold = (panels.kind[near] == PLANAR) & (panels.kind[far] == PLANAR) & (panels.kind != PLANAR).any()
    assert (np.abs(right + up)[~is_fold] == 1).all() and np.isin(np.abs(right + up), (1, 2)).all()


def test_addresses_are_unique_and_neighbours_differ_by_one_step(job):
    assert_addressed(job.panels, job.setting_out)


def test_frames_are_right_handed_lie_on_their_panels_and_point_to_the_next_column(job):
    panels, places = job.panels, job.setting_out
    assert places.axes @ places.axes.transpose(0, 2, 1) == pytest.approx(np.tile(np.eye(3), (len(panels), 1, 1)))
    assert np.linalg.det(places.axes) == pytest.approx(1)
    heights, normals = panels.carriers.measure(places.origins, np.arange(len(panels)))
    assert heights == pytest.approx(0, abs=1e-9) and places.axes[:, 2] == pytest.approx(normals)
    near, far, right, up = steps_within_zones(panels, places)
    ahead = np.einsum("nij,nj->ni", places.axes[near, :2], places.origins[far] - places.origins[near])
    assert (ahead[:, 0] * right + ahead[:, 1] * up > 0).all()


def test_a_plain_grid_is_one_zone_whose_rows_count_upward(skin):
    places = skin("patch").setting_out
    assert (places.zone_names, places.row.max(), places.column.max()) == (("A",), 11, 11)
    assert places.origins[np.argsort(places.row), 2].reshape(11, 11).mean(axis=1).argsort().tolist() == list(range(11))
    assert places.addresses[np.argmin(places.origins[:, 1] + places.origins[:, 2])] == "A-1-1"


@pytest.mark.parametrize("valence", [3, 5, 6])
def test_zones_meet_at_a_singular_vertex(valence):
    job = fabricate(star(valence))
    assert_addressed(job.panels, job.setting_out)
    assert np.bincount(job.setting_out.zone).tolist() == [16] * valence
    assert job.views.is_plan and len(job.draw("key plan").paths["ZONE"]) == 4 * valence


def test_a_ring_is_two_zones_with_the_same_rows():
    job = fabricate(nets.barrel())
    places = job.setting_out
    assert_addressed(job.panels, places)
    assert places.zone_names == ("A", "B")
    assert max(np.ptp(places.origins[places.row == row, 2]) for row in set(places.row)) < 0.1


def test_the_pieces_of_a_cut_panel_share_row_and_column_but_not_their_address():
    job = fabricate(slotted_patch())
    ids, places = job.panels.ids, job.setting_out
    assert_addressed(job.panels, places)
    further = [k for k, name in enumerate(ids) if name.endswith("-2")]
    assert further
    for piece in further:
        assert places.addresses[piece] == places.addresses[ids.index(ids[piece][:-2])].replace("A", "A2")


def test_any_of_the_elements_may_lack_a_panel(skin):
    whole = skin("closed").panels
    panels = selected(whole, np.random.default_rng(0).random(len(whole)) < 0.7)
    assert_addressed(panels, set_out(panels))


@pytest.mark.parametrize("name", ["patch", "closed", "cut with joints", "hollow"])
def test_the_key_plan_shows_each_panel_from_outside_with_its_labels_and_hides_none(skin, shapes, name):
    job = skin(name)
    drawing = job.draw("key plan")
    outlines = drawing.paths["PANEL"].take(np.diff(job.panels.loop_panel, prepend=-1) > 0)
    assert outlines.areas / job.parts.outlines.areas == pytest.approx(1, abs=0.2)
    assert drawing.labels["LABEL"].texts.tolist() == list(job.panels.ids)
    assert drawing.labels["ADDRESS"].texts.tolist() == list(job.setting_out.addresses)
    whole = np.flatnonzero(~job.panels.is_cut)
    for labels in (drawing.labels["LABEL"], drawing.labels["ADDRESS"]):
        label, outline = shapely.STRtree(shapes(outlines)).query(shapely.points(xy(labels.points[whole])), "within")
        assert whole[label].tolist() == outline.tolist() == whole.tolist()


def test_a_roof_has_a_true_plan_unless_it_lies_above_itself():
    roof = fabricate(star(3))
    assert xy(roof.draw("key plan").paths["PANEL"].points) == pytest.approx(
        roof.panels.vertices[roof.panels.loops.vertex, :2]
    )
    net = roof.net
    faces = net.faces.to_lists()
    upper = [[vertex + len(net.spheres) for vertex in face] for face in faces]
    stacked = fabricate(nets.net_of(np.r_[net.spheres, net.spheres + np.array([0, 0, 3, 0])], faces + upper))
    assert not stacked.views.is_plan and len(stacked.draw("key plan").labels["NOTE"]) == 6
