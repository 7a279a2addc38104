from dataclasses import replace

import nets
import numpy as np
import pytest
import shapely

from compas_bridge.workshop import schedule_table
from lnet_core.flat import Paths, Workshop, fabricate
from lnet_core.panels import CONICAL, PLANAR, SPHERICAL


def side_lengths(panels):
    nodes, weights = np.polynomial.legendre.leggauss(80)
    return sum(w / 2 * np.linalg.norm(panels.sides.velocities((t + 1) / 2), axis=1) for t, w in zip(nodes, weights))


def rolled(job, row, flat):
    """Rolls points of a part as its notes say, and sets one of its corners, which come first, on its vertex."""
    panels, rolling, panel = job.panels, job.rolling, job.rolling.panel[row]
    (start, end), radii, half_angle = rolling.spines[row], rolling.radii[row], np.radians(rolling.half_angles[row])
    first, second = job.net.spheres[panels.element[panel]]
    sine, cosine = np.sin(half_angle) * np.sign(abs(second[3]) - abs(first[3])), np.cos(half_angle)
    local, middle = (flat - (start + end) / 2) * abs(end - start) / (end - start), radii.mean() * cosine
    circles = abs(middle + sine * local)
    along = (2 * middle * local.real + sine * abs(local) ** 2) / (middle + circles)
    angles = np.angle(middle + sine * local) / sine if sine else local.imag / middle

    axis = (second - first)[:3] / np.linalg.norm((second - first)[:3])
    corners = np.flatnonzero(job.parts.loops.corner_owner == panel)
    sides = job.parts.corner_side[corners]
    # A tip would not fix the turn about the axis.
    firsts = np.flatnonzero(np.diff(sides, prepend=-1))
    anchor = firsts[circles[firsts].argmax()]
    offset = panels.vertices[panels.loops.vertex[sides[anchor]]] - first[:3]
    radial = offset - (offset @ axis) * axis
    radial /= np.linalg.norm(radial)
    outward = -radial if rolling.is_hollow[row] else radial
    turn, left = (angles - angles[anchor])[:, None], np.cross(outward, axis)
    heights = offset @ axis + (along - along[anchor]) * cosine
    return first[:3] + heights[:, None] * axis + circles[:, None] * (np.cos(turn) * radial + np.sin(turn) * left)


def test_each_pattern_rolls_back_onto_its_cone(job):
    loops, sides = job.parts.loops, job.panels.sides
    probes = np.array([loops.at(share) for share in (0, 0.2, 0.5, 0.8)])
    assert len(job.rolling.panel) == (job.panels.kind == CONICAL).sum()
    for row, panel in enumerate(job.rolling.panel):
        corners = np.flatnonzero(loops.corner_owner == panel)
        points = rolled(job, row, probes[:, corners].ravel())
        edges = sides[np.tile(job.parts.corner_side[corners], len(probes))]
        t = edges.closest(points)
        for _ in range(8):
            velocities = edges.velocities(t)
            t = np.clip(t + ((points - edges.at(t)) * velocities).sum(axis=1) / (velocities**2).sum(axis=1), 0, 1)
        assert np.linalg.norm(edges.at(t) - points, axis=1).max() < 1e-9 * job.net.size


@pytest.mark.parametrize(("name", "radians"), [("cylinders", 0), ("half-angle 1e-12", 1e-12)])
def test_the_slim_cones_are_that_slim(skin, name, radians):
    assert np.radians(skin(name).rolling.half_angles.max()) == pytest.approx(radians, rel=0.01, abs=0)


def test_patterns_keep_lengths_and_areas(job):
    panels, loops = job.panels, job.parts.loops
    exact = panels.kind != SPHERICAL
    errors = np.bincount(job.parts.corner_side, loops.lengths) - side_lengths(panels)
    assert np.abs(errors[exact[panels.side_panel]]).max() < 1e-9 * job.net.size
    assert np.abs(job.parts.areas - panels.areas)[exact].max() < 1e-10 * job.net.size**2


def test_no_part_is_mirrored(job):
    """Two steps that turn left as seen from outside turn left on the part."""
    panels, each = job.panels, np.arange(len(job.panels))
    normals = panels.normals_at(panels.middles, each)
    ahead = np.cross(normals, (0.3, 0.5, 0.8)) * 1e-3 * panels.sizes[:, 1:]
    here, a, b = (job.parts.flatten(panels.middles + step, each) for step in (0, ahead, np.cross(normals, ahead)))
    assert np.angle((b - here) / (a - here), deg=True) == pytest.approx(90, abs=1)
    assert (job.parts.outlines.areas > 0).all()
    assert (job.parts.holes.areas < 0).all()


def test_placing_parts_mirrors_none(job):
    for what in ("parts", "sheets"):
        drawn, true = job.draw(what).paths["CUT"], job.marked_parts.paths["CUT"]
        assert drawn.areas == pytest.approx(true.without_slight_arcs(5e-6).areas)


def test_an_arc_that_rises_a_few_micrometres_is_drawn_as_a_line(skin):
    job = skin("half-angle 1e-7")
    assert (job.parts.cuts.bulges != 0).sum() > (job.draw("sheets").paths["CUT"].bulges != 0).sum()
    for each in (job, skin("cut"), skin("vase")):
        for paths in (paths for what in ("parts", "strips", "sheets") for paths in each.draw(what).paths.values()):
            rises = np.abs(paths.bulges * (paths.ends - paths.points)) / 2
            assert ((rises == 0) | (rises >= 5e-6) | (np.abs(paths.bulges) >= 1e-3)).all()


@pytest.mark.parametrize("what", ["parts", "strips", "sheets"])
def test_from_the_back_each_part_is_its_mirror_image_and_the_notes_are_reversed(skin, shapes, what):
    front, back = skin("vase").draw(what), fabricate(skin("vase").net, Workshop(side="back")).draw(what)
    cuts = front.paths["CUT"]
    assert back.paths["CUT"].areas == pytest.approx(cuts.areas)
    centred = []
    for drawing in (front, back):
        outlines = drawing.paths["CUT"]
        middles = np.add.reduceat(outlines.points, outlines.starts) / outlines.sizes
        centred.append(replace(outlines, points=outlines.points - np.repeat(middles, outlines.sizes)))
    images = shapely.transform(shapes(centred[0]), lambda points: points * (-1, 1))
    assert shapely.hausdorff_distance(images, shapes(centred[1])).max() < 1e-9
    swapped = {"UP": "DOWN", "DOWN": "UP", "CONVEX": "CONCAVE"}
    for layer, labels in front.labels.items():
        expected = [" ".join(swapped.get(word, word) for word in text.split()) for text in labels.texts]
        assert back.labels[layer].texts.tolist() == expected
    names = back.labels["LABEL"]
    everything = shapely.union_all(shapes(Paths.joined([back.paths[k] for k in ("CUT", "BLANK") if k in back.paths])))
    assert shapely.contains_xy(everything, names.points.real, names.points.imag).all()


def test_a_cone_that_rises_little_needs_no_rolling(skin):
    panels, rolling = skin("vase").panels, skin("vase").rolling
    for panel, rise in zip(rolling.panel, rolling.rises):
        sides = panels.sides[panels.side_panel == panel]
        normal = np.linalg.svd(sides.starts - sides.starts[0])[2][2]
        assert rise == pytest.approx(np.abs((sides.at(0.5) - sides.starts[0]) @ normal).max(), rel=1e-6)
    limit = 1.001 * np.median(rolling.rises)
    job = fabricate(panels.net, Workshop(flat_rise=limit))
    notes, flat = job.marked_parts.labels["ROLL"], rolling.panel[rolling.rises < limit]
    assert notes.owner[notes.texts == "NO ROLLING"].tolist() == flat.tolist()
    assert 0 < job.figures["flat_cones"] == len(flat) < len(rolling.panel)
    assert np.flatnonzero(np.array(schedule_table(job)["needs_rolling"]) == "no").tolist() == flat.tolist()


def test_the_totals_for_a_quote():
    job = fabricate(nets.patch(5), Workshop(thickness="3mm", density=2700))
    panels, figures = job.panels, job.figures
    lengths, is_border = side_lengths(panels), panels.side_neighbour < 0
    assert figures["joint_length"] == pytest.approx(lengths[~is_border].sum() / 2)
    assert figures["border_length"] == pytest.approx(lengths[is_border].sum())
    assert figures["mass"] == pytest.approx(8.1 * panels.areas.sum())
    assert sum(schedule_table(job)["mass_kg"]) == pytest.approx(figures["mass"], rel=1e-5)
    assert [kind["count"] for kind in figures["kinds"].values()] == [16, 24, 9]
    assert figures["kinds"]["conical"]["area"] == pytest.approx(panels.areas[panels.kind == CONICAL].sum())
    assert fabricate(job.net).figures["mass"] is None


def test_a_whole_cone_is_two_lines_and_two_arcs_and_a_tip_has_three_sides(skin):
    job = skin("vase")
    is_tip = job.rolling.radii.min(axis=1) == 0
    assert 0 < is_tip.sum() < len(is_tip)
    outlines = job.parts.outlines.take(job.rolling.panel)
    assert (outlines.sizes == np.where(is_tip, 3, 4)).all()
    arcs = np.add.reduceat(outlines.bulges != 0, outlines.starts, dtype=int)
    assert (arcs == np.where(job.rolling.half_angles > 1e-6, outlines.sizes - 2, 0)).all()


def test_a_cut_skin_has_oblique_cuts_and_a_holed_cone(skin):
    parts = skin("cut").parts
    assert np.bincount(parts.corner_side).max() > 1
    assert skin("cut").panels.kind[parts.holes.owner].tolist() == [CONICAL]


def test_hollows_roll_up_and_domes_down(skin):
    for name, words in (("vase", "< ROLL DOWN >"), ("hollow", "< ROLL UP >")):
        assert {text for text in skin(name).marked_parts.labels["ROLL"].texts if "ROLL" in text} == {words}


def test_rulings_run_from_border_to_border_through_the_apex(job, shapes):
    rolling, loops = job.rolling, job.parts.loops
    starts, ends = rolling.rulings.points.reshape(-1, 2).T
    borders = shapely.boundary(shapes(loops, 64))
    for panel, start, end in zip(rolling.rulings.owner, starts, ends):
        border = shapely.union_all(borders[loops.owner == panel])
        assert max(border.distance(shapely.Point(z.real, z.imag)) for z in (start, end)) < 1e-5 * job.net.size
        points = rolled(job, panel - rolling.panel[0], np.r_[loops.points[loops.corner_owner == panel], start, end])
        assert np.linalg.norm(points[-1] - points[-2]) == pytest.approx(abs(end - start), abs=1e-9 * job.net.size)
    assert set(rolling.rulings.owner) == set(rolling.panel)


def test_labels_lie_within_their_parts_and_name_them_and_their_neighbours(job, shapes):
    panels, labels = job.panels, job.marked_parts.labels
    outlines = shapes(job.parts.outlines)
    for texts in labels.values():
        for corner in (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j):
            points = texts.points + texts.ups / 2j * (0.9 * corner.real * texts.letters + 1j * corner.imag)
            assert shapely.contains_xy(outlines[texts.owner], points.real, points.imag).all()
    assert labels["LABEL"].texts.tolist() == list(panels.ids)
    assert len(labels["ROLL"]) == 3 * len(job.rolling.panel)
    pairs = {(a, panels.ids[b]) for a, b in zip(panels.side_panel, panels.side_neighbour) if b >= 0}
    written = set(zip(labels["NEIGHBOUR"].owner, labels["NEIGHBOUR"].texts))
    assert written <= pairs
    assert len(written) > 0.98 * len(pairs)


@pytest.mark.parametrize("k_factor", [0, 0.33, 0.5, 1])
@pytest.mark.parametrize("hollow", [False, True])
def test_the_pattern_is_that_of_the_neutral_layer(k_factor, hollow):
    net, thickness = nets.patch(5), 0.04
    if hollow:
        net = net.replaced(spheres=net.spheres * (1, 1, 1, -1), planes=-net.planes, faces=net.faces.reversed())
    job = fabricate(net, Workshop(thickness=thickness, k_factor=k_factor))
    growth = (k_factor - 0.5) * thickness * (-1 if hollow else 1)
    offset = np.array([0, 0, 0, growth])
    layer = fabricate(net.replaced(spheres=net.spheres + offset, planes=net.planes + offset))
    exact = job.panels.kind != SPHERICAL
    lengths = np.bincount(job.parts.corner_side, job.parts.loops.lengths)
    assert job.parts.areas[exact] == pytest.approx(layer.panels.areas[exact], rel=1e-10)
    assert (lengths - side_lengths(layer.panels))[exact[job.panels.side_panel]] == pytest.approx(0, abs=1e-11)


def test_the_faces_of_the_material_lie_a_thickness_apart():
    outer, inner = fabricate(nets.patch(5), Workshop(thickness=0.04)).skins
    assert outer.ids == inner.ids
    steps = outer.vertices[outer.loops.vertex] - inner.vertices[inner.loops.vertex]
    assert steps == pytest.approx(0.04 * outer.normals_at(outer.vertices[outer.loops.vertex], outer.side_panel))


def test_thickness_leaves_facets_and_tips_as_they_are_and_says_so(skin):
    thin = skin("vase")
    thick = fabricate(thin.net, Workshop(thickness=0.01, k_factor=0.3))
    planar = thin.panels.kind == PLANAR
    assert thick.parts.areas[planar] == pytest.approx(thin.parts.areas[planar])
    assert (thick.parts.outlines.sizes == thin.parts.outlines.sizes).all()
    assert (thick.parts.areas[thin.rolling.panel] < thin.parts.areas[thin.rolling.panel]).all()
    assert any("At kinks" in warning for warning in thick.warnings)
    assert not fabricate(nets.patch(5), Workshop(thickness=0.01, sheet=(9, 9))).warnings


def test_material_thicker_than_its_bends_still_gives_outlines(skin):
    job = fabricate(skin("vase").net, Workshop(thickness=2, k_factor=0))
    assert (job.parts.outlines.areas > 0).all()
    assert job.marked_parts.labels["LABEL"].texts.tolist() == list(job.panels.ids)


def test_a_thickness_in_the_wrong_units_is_named_as_such():
    warnings = fabricate(nets.patch(5), Workshop(thickness=20, sheet=(90, 90))).warnings
    assert any("leaves no inside" in each for each in warnings) and not any("Facets" in each for each in warnings)


def test_parts_are_the_same_in_millimetres_far_from_the_origin(skin, scaled):
    near = skin("patch")
    far = fabricate(scaled(near.net, "Millimeters", 1e-3, (4e8, -5e8, 1e5)))
    assert (far.parts.loops.sizes == near.parts.loops.sizes).all()
    assert far.parts.sizes == pytest.approx(1000 * near.parts.sizes, abs=1e-4)
    assert len(far.sheets) == len(near.sheets)
