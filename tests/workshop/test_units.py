import nets
import pytest

from lnet_core import InputError, Workshop, fabricate, parse_length, parse_lengths
from lnet_core.lengths import length_text


@pytest.mark.parametrize(
    ("length", "millimetres"),
    [
        *[(0.012, 12), ("0.012", 12), ("12mm", 12), (" 12 MM ", 12), ("1.2 centimetres", 12), ("1.2e-2m", 12)],
        *[("−12mm", -12), ("0.5in", 12.7), ('1/2"', 12.7), ("1 1/2 in", 38.1), ("1-1/2 inches", 38.1)],
        *[("2'", 609.6), ("6ft 6in", 1981.2), ("6'-6\"", 1981.2), ("-6'6", -1981.2), ("5µm", 0.005)],
        *[('½"', 12.7), ("1½ in", 38.1), ("１２ｍｍ", 12), ("12㎜", 12), ("6'6''", 1981.2), ("6′6″", 1981.2)],
    ],
)
def test_a_length_for_a_model_in_metres(length, millimetres):
    assert parse_length(length, "Meters") == pytest.approx(millimetres / 1000, rel=1e-14)


@pytest.mark.parametrize("length", ["", "mm", "12,5mm", "12 kg", "1m2", "nan", "1e999", "1/0in", "3x2", True, None])
def test_what_is_no_length_is_refused(length):
    with pytest.raises(InputError, match="Write"):
        parse_length(length, "Meters")


@pytest.mark.parametrize("length", ["1'500mm", "1’500", "12'000 mm", "1'005", "1'000"])
def test_an_apostrophe_between_thousands_is_not_read_as_feet(length):
    with pytest.raises(InputError, match="thousands"):
        parse_length(length, "Meters")


@pytest.mark.parametrize("size", ["3000x1500mm", "3 × 1.5 m", "3mx1500mm", "3*1.5", [3, "1500mm"], ["300X150cm"]])
def test_a_length_and_a_width(size):
    assert parse_lengths(size, "Meters") == (3, 1.5)
    assert fabricate(nets.patch(3), Workshop(sheet=size)).workshop == Workshop(sheet=(3, 1.5))


@pytest.mark.parametrize("units", ["None", "Millimeters", "Centimeters", "Meters", "Inches", "Feet"])
def test_what_we_print_can_be_typed_back(units):
    for sides in ((0.003,), (2945.5, 1818)):
        assert parse_lengths(length_text(sides, units), units) == pytest.approx(sides, rel=1e-5)


@pytest.mark.parametrize(
    ("units", "settings", "words"),
    [
        (
            "Meters",
            {"thickness": 3},
            "thickness is read as 3 m, which is unusual. If you meant millimetres, write 3mm.",
        ),
        ("Meters", {"sheet": (3000, 1500)}, "write 3000x1500mm"),
        ("Meters", {"allowance": 20}, "write 20mm"),
        ("Meters", {"min_rolling_radius": 500}, "write 500mm"),
        (
            "Millimeters",
            {"joint": 0.012},
            "joint is read as 0.012 mm, which is unusual. If you meant metres, write 0.012m",
        ),
        ("Millimeters", {"max_size": (3, 2)}, "write 3x2m"),
        ("Feet", {"thickness": 3}, "write 3mm"),
    ],
)
def test_a_slip_is_named_with_what_to_write(scaled, units, settings, words):
    net = scaled(nets.patch(5), units, parse_length(f"1 {units}", "Meters"))
    (warning,) = [each for each in fabricate(net, Workshop(**settings)).warnings if "unusual" in each]
    assert words in warning
    mended = Workshop(**dict.fromkeys(settings, warning.split("write ")[1].rstrip(".")))
    assert not any("unusual" in each for each in fabricate(net, mended).warnings)


def test_a_scale_model_may_have_fine_joints():
    job = fabricate(nets.patch(5).replaced(units="Millimeters"), Workshop(joint=0.012, thickness=0.01))
    assert not job.warnings


def test_settings_are_stored_so_that_an_older_version_opens_what_it_can_make():
    released = "joint thickness k_factor allowance sheet spacing margin max_size min_size min_rolling_radius"
    assert list(Workshop(joint=0.01).stored) == released.split()
    workshop = Workshop(lots=50, grain="rows", revision=2)
    assert Workshop(**workshop.stored) == workshop
