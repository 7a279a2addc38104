"""The workshop's files. All are in millimetres, and show the parts from the side that the workshop marks."""

from .csv_files import write_corners, write_moulds, write_schedule, write_strips, write_types
from .files import (
    write_cutting_files,
    write_flat_3dm,
    write_flat_dxf,
    write_flat_svg,
    write_key_plan_dxf,
    write_sheets_dxf,
    write_sheets_svg,
    write_strips_dxf,
)
from .schedule import corner_table, schedule_table
from .tables import mould_table, strip_table, type_table

__all__ = [
    "corner_table",
    "mould_table",
    "schedule_table",
    "strip_table",
    "type_table",
    "write_corners",
    "write_cutting_files",
    "write_flat_3dm",
    "write_flat_dxf",
    "write_flat_svg",
    "write_key_plan_dxf",
    "write_moulds",
    "write_schedule",
    "write_sheets_dxf",
    "write_sheets_svg",
    "write_strips",
    "write_strips_dxf",
    "write_types",
]
