"""Tables of radii, points and coefficients as people write them."""

import re

import nets
import pytest

from compas_bridge.reading.tables import read_coordinates, read_grid, read_radii
from compas_bridge.workshop import write_moulds
from lnet_core import InputError, fabricate


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.txt").write_bytes(text.encode())
        return tmp_path / "table.txt"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "12.5\n20\n31.25",
        "12.5, 20, 31.25",
        "12.5 20 31.25",
        "12,5;20;31,25;",
        "12.5\t20\t3.125E+01",
        'Stock of 2026\n\n"radius (m)",\n"12.5",\n,\n20,\n# discontinued: 25\n31.25,\n',
        "sep=;\nradius\n12,5\n20\n31,25\n",
        "mould,Radius [m],note\nA1,12.5,new\nB2,20,\nC3,31.25,3 left\n",
        "[12.5, 20, 31.25]",
        '{"radii": [12.5, 20, 31.25]}',
        "Radii\n12.5, 20, 31.25",
        ",radius\n0,12.5\n1,20\n2,31.25",
        "no;value\n1;12.5\n2;20\n3;31.25",
        "mould,radius\nA,12.5\nB,20\nC,31.25\nTotal,63.75",
        "12.5\n20\n31.25\nTotal,63.75",
        "12.5\n20\n31.25\nSum 63.75",
        "mould,radius\nA,12.5\nB,20\nSubtotal,32.5\nmould,radius\nC,31.25\nGrand total:,63.75",
        "mould,radius\nA,12.5\nB,20\nC,31.25\n,63.75",
        "R12.5\n20\nR = 31.25",
        "R12500mm\n20 m\n3125 cm",
        "id,radius,note\nA,12.5,new; 3 left\nB,20,ask;2\nC,31.25,",
        "Stock; 2026\nid,radius\nA,12.5\nB,20\nC,31.25",
        "Radius (mm)\n12500\n20000\n31250",
        "Mould radius in cm;stock\n1250;3\n2000;1\n3125;2",
        "All lengths in mm\nid,radius\nA,12500\nB,20000\nC,31250",
        "id,radius,stock\n,mm,pcs\nA,12500,1\nB,20000,2\nC,31250,1",
        "radius\n[mm]\n12500\n20000\n31250",
        "radius,unit\n12500,mm\n20,m\n3125,cm",
        '{"units": "mm", "supplier": "A; B", "radii": [12500, 20000, 31250]}',
        '{"units": "m", "radii": [12.5, 20, "31250mm"]}',
        '[{"id": "A", "radius_mm": 12500}, {"id": "B", "radius_mm": 20000}, {"id": "C", "radius_mm": 31250}]',
        "Radius（mm）\n１２５００\n20000\n31250",
        'id,radius,note\nA,12.5,"new\n3 left"\nB,20,\nC,31.25,',
        "id,radius,price\n-,-,-\nA,12.5,1\nB,20,2\nC,31.25,3",
        "{0;0}\n0. 12.5\n1. 20\n2. 31.25",
    ],
)
def test_radii(saved, text):
    assert read_radii(saved(text), "Meters") == [12.5, 20, 31.25]


def test_radii_are_converted_to_the_models_units(saved):
    assert read_radii(saved("Radius (m)\n6.5\n7.75"), "Millimeters") == [6500, 7750]
    assert read_radii(saved("R6500\n7750"), "Millimeters") == [6500, 7750]
    assert read_radii(saved("radius_in\n18\n2'\n6\""), "Feet") == [1.5, 2, 0.5]


def test_our_own_list_of_moulds_is_a_stock(tmp_path):
    job = fabricate(nets.patch(5))
    write_moulds(tmp_path / "moulds.csv", job)
    assert read_radii(tmp_path / "moulds.csv", "Meters") == pytest.approx(job.moulds.radii, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("20\n12,5\n", "line 2: '12,5' may be one number or two"),
        ("20 m\n12,5 m\n", "line 2: '12,5 m' may be one number or two"),
        ("1,250;800", "decimals or thousands"),
        ("800\n1 250\n", "line 2: '1 250' may be one number"),
        ("12.5 kg\n20 kg\n", "line 1: 'kg' is not a finite number"),
        ("12.5\nn/a\n20\n", "line 2"),
        ("radius\nn/a\n20\n", "line 2"),
        ("radius\nabout 800\n20\n", "line 2"),
        ("Ø6500\n7750\n", "line 1"),
        ("ca.6500mm\n7750\n", "line 1"),
        ("id,radius\nA,\nB,20\n", "line 2: a number is missing"),
        ('radius,note\n12.5,"a\nb"\nn/a,c\n', "line 4"),
        ("NaN\n20\n", "line 1"),
        ("3/4\n20\n", "line 1"),
        ("1;12.5\n2;20\n", "several rows and columns"),
        ("Radii in stock\n1;12.5\n2;20\n", "several rows and columns"),
        ("radius_1,radius_2\n1,12.5\n", 'several columns are headed "radius"'),
        ("Diameter (m)\n25\n40\n", "diameters"),
        ("radius,unit\n12.5,rods\n", "line 2: the unit 'rods'"),
        ('{"units": "rods", "radii": [1]}', "unknown units"),
        ("[12.5, null]", "item 2"),
        ("12.5\n-3\n", "above 0"),
        ("radius\n", "no numbers"),
    ],
)
def test_what_could_be_misread_is_refused(saved, text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read_radii(saved(text), "Meters")


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n4 5 -6.5",
        "{1, 2, 3}\n{4, 5, -6.5}",
        '"{1,2,3}"\n"{4,5,-6.5}"',
        "{0;0}\n0. {1, 2, 3}\n1. {4, 5, -6.5}",
        "(1, 2, 3), (4, 5, -6.5)",
        "id,x,y,z\n7,1,2,3\n8,4,5,-6.5\nTotal,5,7,-3.5",
        "id,east,north,height\n7,1,2,3\n8,4,5,-6.5",
        "x_mm,y_mm,z_mm,normal_x,x_axis_x\n1000,2000,3000,0,0\n4000,5000,-6500,0,0",
        "X Y Z\nm cm mm\n1 200 3000\n4 500 -6500",
        '{"units": "cm", "points": [[100, 200, 300], [400, 500, -650]]}',
        '[{"z": 3, "x": 1, "y": 2}, {"x": 4, "y": 5, "z": -6.5}]',
    ],
)
def test_points(saved, text):
    assert read_coordinates(saved(text), "Meters").tolist() == [[1, 2, 3], [4, 5, -6.5]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,x,y\n1,2,3", 'line 1: no column is headed "z"'),
        ("x;z;load\n1;2;3", 'no column is headed "y"'),
        ("id,east,north\n1,2,3", "2 columns"),
        ("1 2 3 4", "4 columns"),
    ],
)
def test_a_missing_coordinate_is_named(saved, text, words):
    with pytest.raises(InputError, match=words):
        read_coordinates(saved(text), "Meters")


def test_a_grid_has_equal_rows_no_gaps_and_units_only_if_it_holds_lengths(saved):
    assert read_grid(saved("v1,v2\n0.5,0.6\n0.7,0.8\n")).tolist() == [[0.5, 0.6], [0.7, 0.8]]
    assert read_grid(saved("Radii in cm\n50 60\n70 80\n"), "Meters").tolist() == [[0.5, 0.6], [0.7, 0.8]]
    for text, words in [("0.5 0.6\n0.7", "line 2: a number is missing"), ("0.5,,0.6", "line 1"), ("5m", "is a length")]:
        with pytest.raises(InputError, match=words):
            read_grid(saved(text))
