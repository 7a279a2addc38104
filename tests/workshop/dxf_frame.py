"""Rebuilds the frame of our DXF files: an empty drawing from ezdxf, with a field for each thing that varies."""

import io
import re
from pathlib import Path

import ezdxf

FRAME = Path(__file__).parents[2] / "compas_bridge" / "workshop" / "frame.dxf"
NUMBERS = ("left", "bottom", "right", "top", "middle_x", "middle_y", "view_height")


def frame():
    ezdxf.options.write_fixed_meta_data_for_testing = True
    marks = {name: 987000.5 + index for index, name in enumerate(NUMBERS)}
    document = ezdxf.new("R2000", units=ezdxf.units.MM)
    # It is the owner of the layers' descriptions.
    document.appids.add("AcAecLayerStandard")
    document.set_modelspace_vport(marks["view_height"], (marks["middle_x"], marks["middle_y"]))
    document.modelspace().reset_extents((marks["left"], marks["bottom"], 0), (marks["right"], marks["top"], 0))
    stream = io.StringIO()
    document.write(stream)
    text = stream.getvalue()
    for name, mark in marks.items():
        text = text.replace(str(mark), f"%({name})r")
    text = re.sub(r"(\$HANDSEED\n  5\n)\w+", r"\1%(next_handle)X", text)
    layer_table = r"(TABLE\n  2\nLAYER\n.*? 70\n)2(\n.*?)(  0\nENDTAB)"
    return re.sub(layer_table, r"\1%(layer_count)d\2%(layers)s\3", text, count=1, flags=re.DOTALL)


if __name__ == "__main__":
    FRAME.write_bytes(frame().encode("ascii"))
