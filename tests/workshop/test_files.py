import csv
import io
import re
from collections import Counter
from xml.etree import ElementTree

import ezdxf
import nets
import numpy as np
import pytest
import rhino3dm
import shapely

from compas_bridge import workshop
from compas_bridge.breps import panel_breps
from compas_bridge.workshop.csv_files import write_csv
from lnet_core.flat import Workshop, fabricate
from lnet_core.net.lnet import Part
from lnet_core.panels import SPHERICAL
from lnet_core.surface import Surface


def audited(write, job, folder):
    write(folder / "drawing.dxf", job)
    document = ezdxf.readfile(folder / "drawing.dxf")
    audit = document.audit()
    assert not audit.errors
    assert not audit.fixes
    assert document.units == ezdxf.units.MM
    space = document.modelspace()
    assert {entity.dxf.owner for entity in space} == {space.block_record_handle}
    for layer in document.layers:
        assert layer.dxf.owner == document.layers.head.dxf.handle
        assert layer.dxf.plotstyle_handle == document.plotstyles["Normal"].dxf.handle
    assert document.layers.get("CUT").description.startswith("Cut:")
    assert {entity.dxf.layer for entity in space} <= {layer.dxf.name for layer in document.layers}
    assert max(int(entity.dxf.handle, 16) for entity in space) < int(document.header["$HANDSEED"], 16)
    return space


def dxf_length(polyline):
    total = 0
    for piece in polyline.virtual_entities():
        if piece.dxftype() == "LINE":
            total += piece.dxf.start.distance(piece.dxf.end)
        else:
            total += piece.dxf.radius * np.radians((piece.dxf.end_angle - piece.dxf.start_angle) % 360)
    return total


def rhino_length(curve):
    nodes, weights = np.polynomial.legendre.leggauss(8)
    low, span = curve.Domain.T0, curve.Domain.T1 - curve.Domain.T0
    speeds = [curve.DerivativeAt(low + span * (t + 1) / 2, 1)[1] for t in nodes]
    return span / 2 * weights @ [np.linalg.norm([v.X, v.Y, v.Z]) for v in speeds]


def table(write, job, folder):
    write(folder / "table.csv", job)
    assert (folder / "table.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with open(folder / "table.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("name", "units", "metres"),
    [("cut", "Meters", 1), ("cut", "Feet", 0.3048), ("hollow", "Millimeters", 1e-3), ("joints", "Meters", 1)],
)
def test_lengths_in_the_dxf_are_those_of_the_breps_edges(skin, scaled, tmp_path, name, units, metres):
    job = fabricate(scaled(skin(name).net, units, metres), skin(name).workshop)
    space = audited(workshop.write_flat_dxf, job, tmp_path)
    cuts, holes = space.query("*[layer=='CUT']"), space.query("*[layer=='HOLE']")
    assert len(cuts) == (job.panels.kind != SPHERICAL).sum()
    assert all(entity.dxftype() == "LWPOLYLINE" and entity.closed for entity in [*cuts, *holes])
    assert len(space.query("LWPOLYLINE[layer=='BLANK']")) == len(job.panels) - len(cuts)

    labels, breps = space.query("TEXT[layer=='LABEL']"), dict(zip(job.panels.ids, panel_breps(job.panels)))
    assert [label.dxf.text for label in labels] == list(job.panels.ids)
    places = np.array([label.dxf.align_point.vec2 for label in labels])
    for cut in cuts:
        outline = shapely.Polygon([point.vec2 for point in ezdxf.path.make_path(cut).flattening(0.5)])
        (inside,) = np.flatnonzero(shapely.contains_xy(outline, *places.T))
        loops = [cut, *(hole for hole in holes if shapely.contains_xy(outline, *hole[0][:2]))]
        edges = sum(map(rhino_length, breps[labels[int(inside)].dxf.text].Edges))
        assert sum(map(dxf_length, loops)) == pytest.approx(1000 * metres * edges, abs=1e-4)
    assert "seen from OUTSIDE" in space.query("TEXT[layer=='NOTE']").first.dxf.text


@pytest.mark.parametrize("name", ["vase", "saddle", "ball"])
def test_strips_and_sheets_pass_the_audit_and_are_complete(skin, tmp_path, name):
    job = skin(name)
    strips = Counter(entity.dxf.layer for entity in audited(workshop.write_strips_dxf, job, tmp_path))
    assert (strips["CUT"], strips["BEND"]) == (len(job.strips), len(job.strips.bends))
    space = audited(workshop.write_sheets_dxf, job, tmp_path)
    frames = [shapely.Polygon(frame.get_points("xy")) for frame in space.query("*[layer=='SHEET']")]
    assert len(space.query("*[layer=='CUT' | layer=='BLANK']")) == len(job.panels)
    places = {label.dxf.text: label.dxf.align_point.vec2 for label in space.query("*[layer=='LABEL']")}
    for row in table(workshop.write_schedule, job, tmp_path):
        assert shapely.contains_xy(frames[int(row["sheet"]) - 1], *places[row["id"]])


def test_the_same_net_gives_the_same_dxf(skin, tmp_path):
    for name in "ab":
        workshop.write_sheets_dxf(tmp_path / name, fabricate(skin("saddle").net))
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def svg_area(path):
    """Signed as on the page, by the rules of SVG's lines and arcs."""
    area, here, first = 0, None, None
    for command, text in re.findall(r"([MLAZ])([^MLAZ]*)", path):
        numbers = [float(word) for word in text.split()]
        there = first if command == "Z" else complex(numbers[-2], -numbers[-1])
        if command == "M":
            here = first = there
        area += ((here - first).conjugate() * (there - first)).imag / 2
        if command == "A":
            angle = 2 * np.arcsin(abs(there - here) / (2 * numbers[0]))
            area += numbers[0] ** 2 * (angle - np.sin(angle)) / 2 * (-1 if numbers[4] else 1)
        here = there
    return area


@pytest.mark.parametrize("write", [workshop.write_flat_svg, workshop.write_sheets_svg])
def test_the_svg_is_at_full_scale_and_not_mirrored(skin, tmp_path, write):
    job = skin("hollow")
    write(tmp_path / "a.svg", job)
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert [root.get("width"), root.get("height")] == [f"{size}mm" for size in root.get("viewBox").split()[2:]]
    layers = {group.get("id"): list(group) for group in root}
    areas = [svg_area(path.get("d")) for path in layers["CUT"]]
    assert areas == pytest.approx(1e6 * job.panels.areas[job.panels.kind != SPHERICAL], rel=1e-4)
    assert [text.text for text in layers["LABEL"]] == list(job.panels.ids)
    assert len(layers["SCORE"]) == len(job.rolling.rulings)


@pytest.mark.parametrize("name", ["cut with joints", "hollow", "saddle", "half-angle 1e-7"])
def test_the_3dm_has_valid_closed_curves_of_the_right_lengths(skin, tmp_path, name):
    job, path = skin(name), tmp_path / "flät ゆ.3dm"
    workshop.write_flat_3dm(path, job)
    model = rhino3dm.File3dm.FromByteArray(path.read_bytes())
    assert model.Settings.ModelUnitSystem == rhino3dm.UnitSystem.Millimeters
    layers, lengths, dots = [layer.Name for layer in model.Layers], {}, []
    for item in model.Objects:
        shape, layer = item.Geometry, layers[item.Attributes.LayerIndex]
        assert shape.IsValid
        if layer in ("CUT", "BLANK"):
            assert shape.IsClosed
            assert shape.ClosedCurveOrientation() == rhino3dm.CurveOrientation.CounterClockwise
            lengths[item.Attributes.Name] = sum(rhino_length(shape.SegmentCurve(k)) for k in range(shape.SegmentCount))
        elif layer == "LABEL":
            dots.append(shape.Text)
    assert list(lengths) == dots == list(job.panels.ids)
    assert list(lengths.values()) == pytest.approx(
        1000 * np.add.reduceat(job.parts.cuts.lengths, job.parts.cuts.starts)
    )
    assert len({item.Attributes.Id for item in model.Objects}) == len(model.Objects)


def test_the_schedule_has_a_true_row_for_each_panel(scaled, tmp_path):
    job = fabricate(scaled(nets.patch(7), "Feet", 0.3048), Workshop(max_size=5))
    rows, moulds = table(workshop.write_schedule, job, tmp_path), table(workshop.write_moulds, job, tmp_path)
    by_id, by_mould = {row["id"]: row for row in rows}, {row["mould"]: row for row in moulds}
    assert [row["id"] for row in rows] == list(job.panels.ids)
    assert [float(row["area_mm2"]) for row in rows] == pytest.approx(job.panels.areas * 304.8**2, abs=1)
    assert [row["breaks"] for row in rows] == [" ".join(names) for names in job.flags]
    for row, radii in zip(rows, 304.8 * job.panels.radii):
        assert all(row["id"] in by_id[other]["neighbours"].split() for other in row["neighbours"].split())
        assert [float(row[f"radius_{k}_mm"] or "inf") for k in (1, 2)] == pytest.approx(radii, abs=0.01)
        assert bool(row["mould"]) == bool(row["edge_arcs_mm"]) == (row["kind"] == "spherical")
        if row["mould"]:
            mould = by_mould[row["mould"]]
            assert row["id"] in mould["panels"].split()
            assert mould["radius_mm"] == row["radius_1_mm"]
            assert float(mould["chord_mm"]) > float(row["chord_mm"])
    assert sum(int(row["count"]) for row in moulds) == (job.panels.kind == SPHERICAL).sum()


def test_an_edge_arc_is_the_end_circle_of_the_cone_beside_it(skin):
    columns = workshop.schedule_table(skin("patch"))
    rows = {values[0]: dict(zip(columns, values)) for values in zip(*columns.values())}
    arcs = [(row, arc.split()) for row in rows.values() for arc in row["edge_arcs_mm"].split(" | ") if arc]
    assert len(arcs) == 4 * 25
    for row, words in arcs:
        cone, (radius, chord, girth, rise) = rows[words[0][:-1]], map(float, words[2::2])
        angle = np.radians(cone["roll_angle_deg"])
        assert radius == pytest.approx(row["radius_1_mm"] * np.cos(np.radians(cone["half_angle_deg"])), abs=0.02)
        expected = radius * np.array([2 * np.sin(angle / 2), angle, 1 - np.cos(angle / 2)])
        assert (chord, girth, rise) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+2", "'=1+2"),
        ("+x", "'+x"),
        ("-x", "'-x"),
        ("@x", "'@x"),
        ("\t=x", "' =x"),
        ("007", "'007"),
        ("a;=1", "a;'=1"),
        ('Façade "Süd", 北\nb', 'Façade "Süd", 北 b'),
    ],
)
def test_a_name_stays_text(tmp_path, name, cell):
    surface = Surface([[(10, y, z) for z in (-9, 9)] for y in (-9, 9)], (1, 1), ([0, 0, 1, 1],) * 2, name=name)
    job = fabricate(nets.patch(3, surfaces=[surface], parts=[Part(0)]))
    assert {row["surface"] for row in table(workshop.write_schedule, job, tmp_path)} == {cell}


@pytest.mark.parametrize("side", ["front", "back"])
def test_a_panel_can_be_followed_from_the_schedule_to_its_sheet_and_to_its_place(skin, tmp_path, side):
    name = r"Süd 北 %%c \P^J/.."
    job = fabricate(skin("saddle").net, Workshop(job=name, revision="B", side=side, sheet=(1.5, 1)))
    rows, corners = table(workshop.write_schedule, job, tmp_path), table(workshop.write_corners, job, tmp_path)
    workshop.write_cutting_files(tmp_path / "cutting", job)
    files = sorted((tmp_path / "cutting").iterdir())
    assert [file.name for file in files] == [f"Sud-c-P-J_rev-B_sheet-{k + 1:03}.dxf" for k in range(len(job.sheets))]
    sheets = [ezdxf.readfile(file).modelspace() for file in files]
    assert sum(len(sheet.query("*[layer=='CUT']")) for sheet in sheets) == len(rows) > len(sheets) > 1
    heading = sheets[1].query("TEXT[layer=='NOTE']").first.dxf.text
    assert ezdxf.decode_dxf_unicode(heading).startswith(f"{name}, revision B. Sheet 2 of") and "%%" not in heading
    plan = audited(workshop.write_key_plan_dxf, job, tmp_path)
    named = zip(plan.query("TEXT[layer=='LABEL']"), plan.query("TEXT[layer=='ADDRESS']"))
    addresses = {label.dxf.text: address.dxf.text for label, address in named}

    for row in rows:
        assert addresses[row["id"]] == "{zone}-{row}-{column}".format(**row)
        sheet = sheets[int(row["sheet"]) - 1]
        (label,) = sheet.query(f"TEXT[layer=='LABEL' & text=='{row['id']}']")
        outlines = [shapely.Polygon(cut.get_points("xy")) for cut in sheet.query("*[layer=='CUT']")]
        (part,) = [each for each in outlines if shapely.contains_xy(each, *label.dxf.align_point.vec2)]
        assert shapely.box(0, 0, 1500, 1000).contains(part)

        def vector(record, heading):
            return np.array([float(record[heading.format(axis)]) for axis in "xyz"])

        x, z = vector(row, "x_axis_{}"), vector(row, "normal_{}")
        offsets = np.array([vector(each, "{}_mm") for each in corners if each["id"] == row["id"]]) - vector(
            row, "{}_mm"
        )
        assert offsets @ z == pytest.approx(0, abs=0.02)
        in_place = offsets @ x + 1j * offsets @ np.cross(z, x)
        cut = np.array(part.exterior.coords[:-1]) @ (1, 1j)
        cut = np.conj(cut[::-1]) if side == "back" else cut
        cut, in_place = cut - cut.mean(), in_place - in_place.mean()
        assert cut * np.exp(1j * np.angle(np.vdot(cut, in_place))) == pytest.approx(in_place, abs=0.02)


def test_the_tables_of_types_and_strips_agree_with_the_schedule(tmp_path):
    job = fabricate(nets.patch(7), Workshop(nest="strips", sheet=(12, 4)))
    rows = table(workshop.write_schedule, job, tmp_path)
    for write, key, count in ((workshop.write_types, "type", "quantity"), (workshop.write_strips, "strip", "count")):
        groups = table(write, job, tmp_path)
        assert {group[key] for group in groups} == {row[key] for row in rows} - {""}
        for group in groups:
            own = [row for row in rows if row[key] == group[key]]
            assert sorted(group["panels"].split()) == sorted(row["id"] for row in own) and len(own) == int(group[count])
            assert all(row[shared] == group[shared] for row in own for shared in {"sheet", "quantity"} & set(group))


def test_a_skin_without_spheres_has_no_moulds(skin, tmp_path):
    assert table(workshop.write_moulds, skin("saddle"), tmp_path) == []


def test_a_table_is_written_as_the_csv_module_writes_it(tmp_path):
    columns = {"a, b": ["x", 'say "y"', "two\nlines", "1,5", "", None], "n": [1, 0.1, -1e-07, 1e22, None, 0]}
    write_csv(tmp_path / "table.csv", columns)
    expected = io.StringIO(newline="")
    csv.writer(expected).writerows([columns, *zip(*columns.values())])
    assert (tmp_path / "table.csv").read_bytes() == expected.getvalue().encode("utf-8-sig")
