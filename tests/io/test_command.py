import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import models
import nets
import numpy as np
import pytest
import rhino3dm as r3

import lnet_core
from compas_bridge import load_net, save_net
from compas_bridge.output.files import FILES
from lnet_cli import flags, main
from lnet_cli.console import progress_bar
from lnet_cli.parser import build_parser
from lnet_cli.settings import Settings, files_of, selection_of
from lnet_core.congruence import SADDLES
from lnet_core.errors import NoValidNetError

QUICK = "--spheres 30 --files lnet.json"


@pytest.fixture
def lnet(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder with roof.3dm and net.json; gives its exit code and what it printed."""
    monkeypatch.chdir(tmp_path)
    models.rhino_file(tmp_path / "roof.3dm", models.cap())
    save_net(nets.patch(4), "net.json")

    def run(words):
        code = main(words.split())
        out, err = capsys.readouterr()
        assert not (out if code else err)
        return code, err if code else out

    return run


@pytest.fixture
def foreground():
    """A process that a shell started in the background inherits an ignored Ctrl-C."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


def settings_of(words):
    return Settings(build_parser().parse_args(f"run a -o b {words}".split()), "Meters").values


def test_help_imports_no_numpy():
    script = (
        "import sys, lnet_cli; [lnet_cli.main([*w, '--help']) for w in ([], ['run'])]; exit('numpy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0 and "install-grasshopper" in done.stdout and "--theta" in done.stdout


def test_a_run_writes_every_file(lnet, tmp_path):
    code, said = lnet("run roof.3dm -o out --spheres 30 --theta 45 --tau 0.6 --thickness 0.01 --joint 0.02")
    assert code == 0 and "valid" in said
    assert set(models.contents(tmp_path / "out")) == set(FILES)
    report = json.loads((tmp_path / "out/report.json").read_text())
    assert {"read", "directions", "remesh", "solve", "panels", "write"} <= set(report["seconds"])
    assert report["settings"]["tau"] == 0.6 and report["workshop"]["joint"] == 0.02
    skins = [r3.File3dm.Read(f"out/{name}.3dm") for name in ("inner", "panels", "outer")]
    assert len(skins[1].Objects) == report["panels"]["counts"]["panels"]
    assert skins[1].Settings.ModelUnitSystem == r3.UnitSystem.Meters
    tops = [max(vertex.Location.Z for item in skin.Objects for vertex in item.Geometry.Vertices) for skin in skins]
    assert np.diff(tops) == pytest.approx([0.005, 0.005], rel=0.05)


def test_the_area_of_a_building_in_millimetres_is_told_in_square_metres(lnet):
    save_net(nets.patch(4).replaced(units="Millimeters"), "small.json")
    said = lnet("transform small.json -o out --scale 100000 --files lnet.json")[1]
    area = json.loads(Path("out/report.json").read_text())["panels"]["areas"]["total"]
    told, unit = said.split("Area")[1].split()[:2]
    assert unit == "m2:" and float(told.replace(",", "")) == pytest.approx(area / 1e6, rel=1e-5)


def test_another_process_locale_and_code_page_give_the_same_files(lnet, tmp_path):
    words = "run roof.3dm --spheres 30 --files lnet.json,csv,obj -o"
    here = lnet(f"{words} here")[1]
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONHASHSEED": "7"}
    command = [sys.executable, "-m", "lnet_cli", *words.split(), "there"]
    there = subprocess.run(command, env={**environment, "PYTHONIOENCODING": "cp437"}, capture_output=True, check=True)
    assert there.stdout.decode("ascii").splitlines()[:-1] == here.splitlines()[:-1]
    for name in ("lnet.json", "schedule.csv", "moulds.csv", "skin.obj"):
        assert (tmp_path / "here" / name).read_bytes() == (tmp_path / "there" / name).read_bytes()


def test_a_name_that_the_terminal_lacks_is_escaped(monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding="cp850")
    monkeypatch.setattr(sys, "stderr", terminal)
    assert main(["inspect", "voûte 屋根.3dm"]) == 2
    terminal.seek(0)
    assert "voûte \\u5c4b\\u6839.3dm" in terminal.read()


def test_progress_shows_on_a_terminal(monkeypatch):
    terminal = io.StringIO()
    monkeypatch.setattr(terminal, "isatty", lambda: True)
    monkeypatch.setattr(sys, "stderr", terminal)
    with progress_bar() as progress:
        progress("remesh", 0.5)
    assert "remesh" in terminal.getvalue() and "50%" in terminal.getvalue()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("run absent.3dm -o out", "absent.3dm"),
        ("run net.json -o out", "lnet export"),
        ("run example:saddle -o out", "--saddles facet"),
        ("run example:igloo -o out", "canopy"),
        ("run roof.3dm -o out --tau 1.5", "tau"),
        ("run roof.3dm -o out --tau 0,5", "decimal point"),
        ("run roof.3dm -o out --tau nan", "finite"),
        ("run roof.3dm -o out --theta sideways", "--theta"),
        ("run roof.3dm -o out --spheres 1000000000", "spheres"),
        ("run roof.3dm -o out --spheres 1,000", "whole number"),
        ("run roof.3dm -o out --spheres 50 --size 2", "not allowed"),
        ("run roof.3dm -o out --size -1e-3", "size"),
        ("run roof.3dm -o out --moulds 0", "moulds"),
        ("run roof.3dm -o out --weight beauty=1", "proximity"),
        ("run roof.3dm -o out --joint -1", "joint"),
        ("run roof.3dm -o out --sheet 3x", "3x1.5"),
        ("run roof.3dm -o out --joint 12 mm", "without spaces"),
        ("run roof.3dm -o out --joint 12furlongs", "unknown unit"),
        ("run roof.3dm -o out --sheet 3x1,5", "decimal point"),
        ("run roof.3dm -o out --moulds 7,5qm", "unknown unit"),
        ("run roof.3dm -o out --lots rows", "zones"),
        ("run roof.3dm -o out --files strips.csv", "--nest"),
        ("export net.json -o out --joint 12", "write 12mm"),
        ("run roof.3dm -o out --files pdf", "flat.dxf"),
        ("run roof.3dm -o out --files outer", "--thickness"),
        ("run roof.3dm -o out --mesh roof.3dm", "no mesh"),
        ("run roof.3dm -o roof.3dm", "folder"),
        ("run out/lnet.json -o out", "saved net"),
        ("export roof.3dm", "not a saved net"),
        ("transform out -o out --offset 1", "is an input"),
        ("transform net.json -o out", "--offset"),
    ],
)
def test_bad_input_gets_exit_2_one_message_and_changes_nothing(lnet, tmp_path, words, cause):
    lnet("export net.json -o out --files lnet.json")
    before = models.contents(tmp_path)
    code, said = lnet(words)
    assert code == 2 and cause in said and said.count("\n") == 1
    assert models.contents(tmp_path) == before


def test_the_input_is_not_overwritten_under_any_name(lnet, tmp_path):
    lnet("export net.json -o out --files panels.3dm")
    os.link("out/panels.3dm", "same.3dm")
    before = models.contents(tmp_path)
    code, said = lnet("run same.3dm --object 0 -o out --files png")
    assert code == 2 and "is an input" in said and models.contents(tmp_path) == before


@pytest.mark.parametrize(
    ("trouble", "expected"),
    [
        (lambda: signal.raise_signal(signal.SIGINT), 130),
        (lambda: signal.raise_signal(signal.SIGTERM), 130),
        (NoValidNetError("Folds remain."), 1),
        (MemoryError(), 1),
        (IndexError("a fault of ours"), 1),
    ],
)
@pytest.mark.usefixtures("foreground")
def test_a_run_that_fails_or_is_stopped_leaves_earlier_results(lnet, tmp_path, monkeypatch, trouble, expected):
    def fail(*_, **__):
        raise trouble() if callable(trouble) else trouble

    lnet("export net.json -o out --files lnet.json")
    before = models.contents(tmp_path)
    monkeypatch.setattr(lnet_core, "approximate", fail)
    code, said = lnet("run roof.3dm -o out")
    assert code == expected and said.count("\n") == 1 and models.contents(tmp_path) == before


def test_all_objects_make_one_skin_and_a_bad_one_stops_nothing(lnet, tmp_path):
    models.rhino_file(
        tmp_path / "site.3dm", models.cap(), models.cap((1, -1), (20, 0, 0)), models.cap(shift=(40, 0, 0))
    )
    code, said = lnet("run site.3dm -o out --object all --spheres 60 --files lnet,schedule")
    assert code == 0 and "object 1" in " ".join(said.split())
    assert set(np.round(load_net("out/lnet.json").contacts[:, 0] / 20)) == {0, 2}
    ids = [row.split(",")[0] for row in (tmp_path / "out/schedule.csv").read_text("utf-8").splitlines()]
    assert len(set(ids)) == len(ids) > 200


def test_units_domain_and_stock_radii(lnet, tmp_path):
    models.json_file(tmp_path / "roof.json", models.as_authors(models.cap()))
    (tmp_path / "stock.csv").write_text("radius\n12.5\n500\n")
    assert lnet(f"run roof.json -o out --units ft --domain 0.5 1 0 1 --moulds stock.csv {QUICK}")[0] == 0
    net = load_net("out/lnet.json")
    assert net.units == "Feet" and net.parts[0].outlines[0][:, 0].min() == pytest.approx(0, abs=1e-6)
    assert net.spheres[net.inside, 3] == pytest.approx(12.5)


def test_a_rough_mesh_becomes_a_net_with_its_faces(lnet, tmp_path):
    vertices, quads = models.grid_mesh(models.cap(), 7)
    (tmp_path / "rough.obj").write_text(models.as_obj(vertices + 0.03 * np.sin(7 * vertices[:, ::-1]), quads))
    assert lnet("run roof.3dm -o out --mesh rough.obj --start spheres --files lnet")[0] == 0
    net = load_net("out/lnet.json")
    assert net.is_buildable and (len(net.spheres), len(net.planes)) == (49, 36)
    assert "--size has no say" in lnet("run roof.3dm -o out --mesh rough.obj --size 1")[1]


def test_flags_become_settings(lnet, tmp_path):
    (tmp_path / "table.csv").write_text("1,2,3\n4,5,6\n")
    assert settings_of("") == {}
    assert settings_of("--theta -30 --sphere-share 60% --moulds 4") == {"theta": -30, "sphere_share": 0.6, "moulds": 4}
    assert settings_of("--theta Cos-U:0:45 --moulds 8,12.5") == {"theta": "cos-u:0:45", "moulds": [8, 12.5]}
    assert settings_of("--radius table.csv")["radius"].tolist() == [[1, 2, 3], [4, 5, 6]]
    attractors = settings_of("--tau attractors:0.9:0.5:4:table.csv")["tau"]
    assert (attractors.near, attractors.far, attractors.reach, len(attractors.points)) == (0.9, 0.5, 4, 2)
    assert isinstance(settings_of("--theta guides:table.csv")["theta"], lnet_core.Guides)
    weights = settings_of("--tangential-distance 1e-3 --weight line-fairness=0.5")["weights"]
    assert (weights.tangential_distance, weights.line_fairness) == (1e-3, 0.5)
    chosen = files_of(build_parser().parse_args(["export", "a", "--files", "DXF,skin", "--without", "s*.dxf,obj"]))
    assert chosen == ["skin.3dm", "skin.glb", "flat.dxf", "ribs.dxf"]


def test_export_adds_files_with_the_runs_settings_and_leaves_the_net_alone(lnet, tmp_path):
    lnet("export net.json -o whole --joint 0.05 --files lnet,schedule")
    lnet("export net.json -o later --joint 0.05 --files lnet")
    saved = (tmp_path / "later/lnet.json").stat()
    assert list(json.loads(lnet("export later --files lnet,schedule --json")[1])["files"]) == [
        "lnet.json",
        "schedule.csv",
    ]
    assert (tmp_path / "later/schedule.csv").read_bytes() == (tmp_path / "whole/schedule.csv").read_bytes()
    assert os.path.samestat(saved, (tmp_path / "later/lnet.json").stat())


def test_an_export_with_other_settings_keeps_the_earlier_job_and_says_so(lnet, tmp_path):
    lnet("export net.json -o job --files lnet,csv")
    before = models.contents(tmp_path / "job")
    said = " ".join(lnet("export job --sheet 4x2.5 --files sheets.svg")[1].split())
    assert "kept in lnet-previous" in said and "Not written again: schedule.csv, moulds.csv" in said
    assert "sheets of 4 x 2.5 m, and " in said and "oversize sheets" in said
    assert models.contents(tmp_path / "job/lnet-previous") == before and Path("job/lnet.json").exists()
    code, said = lnet("export job/lnet-previous -o job --files lnet")
    assert code == 2 and "holds an input" in said


def test_an_export_names_the_flags_of_the_last_one_that_it_does_not_repeat(lnet):
    def warned(words):
        warnings = json.loads(lnet(f"export {words} --files lnet,schedule --json")[1])["warnings"]
        return [each.partition(", but")[0] for each in warnings if "last export" in each]

    assert warned("net.json -o job --sheet 4x2") == []
    assert warned("job --joint 0.05 --side back") == []
    assert warned("job --joint 0.04") == ["The last export set --side"]
    assert warned("job -o elsewhere") == []
    assert warned("job") == ["The last export set --joint"]
    assert warned("job") == []


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("export net.json --moulds 4", "--moulds is a flag of `lnet run`"),
        ("inspect roof.3dm --units=m", "--units is a flag of `lnet run`"),
        ("run roof.3dm -o out --molds 4", "The nearest flag is --moulds"),
    ],
)
def test_an_unknown_flag_gets_a_hint(lnet, words, hint):
    code, said = lnet(words)
    assert code == 2 and hint in said


def test_another_run_keeps_the_saved_net_and_the_same_run_again_does_not_push_it_out(lnet):
    lnet("export net.json -o job --files lnet")
    for _ in range(2):
        lnet("run roof.3dm -o job --spheres 30 --files obj")
        assert np.array_equal(load_net("job/lnet-previous/lnet.json").spheres, nets.patch(4).spheres)


def test_files_on_request_come_only_by_name(lnet):
    def written(words):
        return list(json.loads(lnet(f"export net.json -o {len(words)} --sheet 30x15 --json {words}")[1])["files"])

    assert written("--files csv") == ["schedule.csv", "moulds.csv"]
    assert written("--files csv,corners,types --nest strips")[2:] == ["corners.csv", "types.csv", "strips.csv"]


def test_lengths_may_carry_units_and_the_summary_repeats_them(lnet):
    words = "--size 2000mm --moulds 7,5 --joint 12mm --thickness 0.125in --sheet 3000x1500mm --files lnet"
    said = " ".join(lnet(f"run roof.3dm -o out {words}")[1].split())
    assert "stock radii 5 m, 7 m; size 2 m; joint 12 mm; thickness 3.175 mm; sheet 3 x 1.5 m" in said
    report = json.loads(Path("out/report.json").read_text())
    assert (report["settings"]["size"], report["workshop"]["joint"], report["workshop"]["sheet"]) == (
        2,
        0.012,
        [3, 1.5],
    )
    lnet("transform net.json -o moved --offset 50cm --move 0 0 1ft --files lnet")
    assert np.allclose(load_net("moved/lnet.json").spheres - nets.patch(4).spheres, (0, 0, 0.3048, 0.5))
    assert settings_of("--radius 6500mm --moulds 6500,7750mm") == {"radius": 6.5, "moulds": [6.5, 7.75]}
    assert settings_of("--moulds 8m --fairing 2mm") == {"moulds": [8], "fairing": 0.002}


def test_a_roof_drawn_in_the_wrong_units_is_named_and_can_be_overruled(lnet, tmp_path):
    models.rhino_file(tmp_path / "small.3dm", models.cap(), units="Millimeters")
    said = " ".join(lnet(f"run small.3dm -o out {QUICK}")[1].split())
    assert "mm across" in said and "add --units m." in said
    assert "--units" not in lnet(f"run small.3dm -o out --units mm {QUICK}")[1]
    assert "taken as Meters" in " ".join(lnet(f"run small.3dm -o out --units m {QUICK}")[1].split())
    assert load_net("out/lnet.json").units == "Meters"


def test_missing_units_are_told_once(lnet, tmp_path):
    (tmp_path / "roof.obj").write_text(models.as_obj(*models.grid_mesh(models.cap(), 9)))
    warnings = json.loads(lnet("run roof.obj -o out --spheres 30 --files lnet,moulds --json")[1])["warnings"]
    assert ["--units m" in warning for warning in warnings if "units" in warning] == [True]


def test_a_flag_of_another_command_points_to_this_commands_help(lnet):
    assert "lnet export --help" in lnet("export job --fit")[1]


def test_the_help_begins_with_the_usual_flags_and_has_the_librarys_choices(lnet):
    said = lnet("run --help")[1]
    assert max(map(said.index, ("--spheres", "--joint", "--sheet"))) < said.index("--debug") < said.index("--tau T")
    assert said.count("  --joint ") == 1 and flags.SADDLES == SADDLES
    for saddles in SADDLES:
        args = build_parser().parse_args(["moulds", "a", "--saddles", saddles])
        assert selection_of(args).facets == (saddles != "leave")


def test_export_tells_when_the_run_saved_no_net(lnet):
    assert lnet("run roof.3dm -o out --spheres 30 --files obj")[0] == 0
    code, said = lnet("export out")
    assert code == 2 and "include lnet.json" in said


def test_transform_applies_its_steps_in_order_and_marks_a_folded_net(lnet):
    lnet("transform net.json -o out --offset 1 --scale 2 --rotate 0 0 1 90 --move 0 0 5 --centre 0 0 0 --files lnet")
    x, y, z, r = nets.patch(4).spheres.T
    assert np.allclose(load_net("out/lnet.json").spheres, np.c_[-2 * y, 2 * x, 2 * z + 5, 2 * r + 2])
    lnet("transform net.json -o out --boost 0 0 1 0.2 --boost 0 0 1 -0.2 --mirror 1 1 0 --mirror 1 1 0 --files lnet")
    assert np.allclose(load_net("out/lnet.json").spheres, nets.patch(4).spheres)
    code, said = lnet("transform net.json -o out --offset -20 --files lnet")
    assert code == 0 and "NOT BUILDABLE" in said and not load_net("out/lnet.json").is_buildable


def test_a_planar_mesh_can_be_offset_or_rounded(lnet, tmp_path):
    vertices, quads = models.grid_mesh(models.cap(), 4)
    (tmp_path / "quads.obj").write_text(models.as_obj(vertices, quads))
    assert lnet("transform quads.obj --from-mesh --units m -o out --offset 0.5 --files lnet")[0] == 0
    assert np.allclose(load_net("out/lnet.json").spheres, np.c_[vertices, np.full(16, 0.5)])
    assert lnet("transform net.json -o out --round 2 --files lnet")[0] == 0
    rounded = load_net("out/lnet.json")
    assert np.allclose(rounded.spheres[:, 3], 2) and np.allclose(rounded.planes, nets.patch(4).planes)


def test_inspect_gives_size_convex_share_and_radii(lnet, tmp_path):
    ball = r3.Sphere(r3.Point3d(0, 0, 0), 5).ToBrep()
    models.rhino_file(tmp_path / "site.3dm", models.cap((1, -1)), (ball, models.attributes("Ball")), models.cap((0, 0)))
    saddle, sphere, plane = json.loads(lnet("inspect site.3dm --json")[1])["faces"]
    assert (saddle["convex_share"], plane["least_radius"]) == (0, None)
    found = [sphere[key] for key in ("size", "convex_share", "least_radius", "greatest_radius")]
    assert found == pytest.approx([10 * 3**0.5, 1, 5, 5], rel=0.01)
    said = lnet("inspect site.3dm")[1]
    assert "Ball" in said and "flat" in said and "--object 1" in said


def test_inspect_names_facets_only_where_something_would_stay_bare(lnet):
    assert "--saddles facet" in lnet("inspect example:torus")[1]
    assert "--saddles facet" not in lnet("inspect roof.3dm")[1]


def test_moulds_lists_a_row_for_each_count(lnet):
    rows = json.loads(lnet("moulds roof.3dm --counts 1,2 --spheres 30 --json")[1])
    assert [len(row["radii"]) for row in rows] == [1, 2] and all(0 < row["deviation"] < 0.1 for row in rows)


def test_demo_needs_no_input(lnet):
    assert lnet(f"demo {QUICK}")[0] == 0 and load_net("lnet-demo/lnet.json").is_buildable
    assert "wavy-roof" in lnet("demo --list")[1].split()
