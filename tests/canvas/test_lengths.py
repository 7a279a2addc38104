"""Any length may be a text with a unit."""

import nets
import numpy as np
import pytest
from canvas import rhinocommon as rc
from canvas.standin import place

from gh_components.components import COMPONENTS
from gh_components.spec import LENGTH

pytestmark = pytest.mark.usefixtures("model")


def workshop(**inputs):
    return place("workshop").solve(**inputs)["workshop"][0]


@pytest.mark.parametrize(
    ("typed", "metres"),
    [
        ("12mm", 0.012),
        (" 12 MM\r\n", 0.012),
        ("12\u00a0mm", 0.012),
        ("0.5in", 0.0127),
        ('1/2"', 0.0127),
        ("0.012", 0.012),
        (0.012, 0.012),
        (1, 1),
        ("", 0),
    ],
)
def test_a_length_is_read_in_the_models_units(typed, metres):
    assert workshop(joint=typed).joint == pytest.approx(metres)


def test_a_text_keeps_its_length_and_a_number_takes_the_models_units():
    rc.new_model(rc.UnitSystem.Millimeters)
    made = workshop(joint="1.2cm", thickness=3)
    assert (made.joint, made.thickness) == pytest.approx((12, 3))


@pytest.mark.parametrize("typed", ["3000x1500mm", "3 × 1.5 m", "3m\r\n1500mm\r\n", ["3000mm", 1.5], [3, 1.5]])
def test_a_size_is_one_text_or_a_list(typed):
    assert workshop(sheet=typed).sheet == pytest.approx((3, 1.5))


@pytest.mark.parametrize(
    ("typed", "way_out"),
    [("12 furlongs", "unknown unit"), ("1,5m", "decimal point"), ("wide", "12mm"), (True, "Wire a number")],
)
def test_what_is_no_length_is_red_and_names_its_input(typed, way_out):
    said = place("workshop").solve(thickness=typed).said("Error")
    assert "'thickness'" in said and way_out in said


def test_grasshopper_passes_the_text_of_every_length_on():
    """With a type hint, it would turn red on 12mm before our script runs."""
    for key, component in COMPONENTS.items():
        for port, built in zip(component.inputs, place(key).inputs):
            assert port.kind != LENGTH or built["ConverterData"]["TypeName"] == "System.Object"


def test_lengths_reach_the_net(canopy):
    script = place("quick_net").solve(surface=canopy, size="2000mm", stock=["300cm", "4m"], saddles="leave")
    (net,) = script["net"]
    assert net.report["settings"]["size"] == 2 and set(net.spheres[:, 3].round(9)) <= {3, 4}
    (image,) = place("offset").solve(net=net, distance="50cm")["image"]
    np.testing.assert_allclose(image.spheres[:, 3] - net.spheres[:, 3], 0.5)


def test_a_slip_of_the_units_is_orange_and_its_advice_can_be_typed():
    def said(thickness):
        made = workshop(thickness=thickness, sheet="8x4m")
        return place("schedule").solve(net=nets.patch(4), workshop=made).said("Warning")

    assert "write 3mm" in said(3) and not said("3mm")
