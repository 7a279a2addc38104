import json

import nets
import numpy as np
import pytest
import rhino3dm

from lnet_core.errors import InputError
from lnet_core.flat import Workshop, fabricate
from lnet_core.panels import CONICAL
from lnet_core.units import UNITLESS, millimetres_per


def test_each_panel_is_flagged_for_the_limits_that_it_breaks():
    workshop = Workshop(max_size=(1.0, 1.6), min_size=0.7, min_rolling_radius=6.6, thickness=0.1, sheet=(9, 9))
    job = fabricate(nets.patch(7), workshop)
    (lengths, widths), ids = job.panels.sizes.T, np.array(job.panels.ids)
    expected = {
        "max_size": (lengths > 1.6) | (widths > 1.0),
        "min_size": widths < 0.7,
        "min_rolling_radius": (job.panels.kind == CONICAL) & (job.panels.radii.min(axis=1) - 0.05 < 6.6),
    }
    assert len(job.warnings) == 3
    for (name, marks), warning in zip(expected.items(), job.warnings):
        assert 0 < marks.sum() < len(marks)
        assert [name in flags for flags in job.flags] == marks.tolist()
        assert job.figures["flagged"][name] == ids[marks].tolist()
        assert warning.startswith(f"{marks.sum()} panels ({ids[marks][0]}, ")
    assert json.loads(json.dumps(job.figures)) == job.figures


def test_without_limits_nothing_is_flagged(job):
    assert job.flags == ((),) * len(job.panels)
    assert json.loads(json.dumps(job.figures, allow_nan=False))["flagged"] == {}


def test_the_tip_of_a_cone_breaks_any_rolling_radius(skin):
    job = fabricate(skin("hollow").net, Workshop(min_rolling_radius=1e-6))
    assert [bool(flags) for flags in job.flags] == (job.panels.radii == 0).any(axis=1).tolist()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"joint": -1}, "joint"),
        ({"thickness": float("nan")}, "thickness"),
        ({"spacing": "wide"}, "spacing"),
        ({"k_factor": 45}, "K-factor"),
        ({"sheet": (3, 2, 1)}, "length and a width"),
        ({"sheet": (3, 0)}, "no room"),
        ({"sheet": (3, 1.5), "margin": 10}, "model units"),
        ({"max_size": 1, "min_size": 2}, "exceeds"),
    ],
)
def test_bad_settings_are_named(settings, words):
    with pytest.raises(InputError, match=words):
        Workshop(**settings)


def test_a_sheet_in_metres_for_a_model_in_millimetres_is_refused_at_once():
    with pytest.raises(InputError, match=r"3 × 1\.5 mm.*Millimeters"):
        fabricate(nets.vase(7, 3).replaced(units="Millimeters"), Workshop(sheet=(3, 1.5)))


def test_a_model_without_units_and_a_folded_net_get_warnings():
    net = nets.patch(4)
    assert any("no units" in warning for warning in fabricate(net.replaced(units="None")).warnings)
    folded = net.replaced(spheres=net.spheres - (0, 0, 0, 9), planes=net.planes - (0, 0, 0, 9))
    assert any("Do not cut" in warning for warning in fabricate(folded).warnings)


def test_units_agree_with_rhinos():
    for name, system in rhino3dm.UnitSystem.__members__.items():
        scale = 1 if name in UNITLESS else rhino3dm.UnitSystem.UnitScale(system, rhino3dm.UnitSystem.Millimeters)
        assert millimetres_per(name) == pytest.approx(scale, rel=1e-5)
    with pytest.raises(InputError, match="Meters"):
        millimetres_per("metres")
