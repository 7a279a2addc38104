"""The workshop's files. All are in millimetres, and show the parts as seen from outside."""

from .files import (
    write_flat_3dm,
    write_flat_dxf,
    write_flat_svg,
    write_sheets_dxf,
    write_sheets_svg,
    write_strips_dxf,
)
from .tables import mould_table, schedule_table, write_moulds, write_schedule

__all__ = [
    "mould_table",
    "schedule_table",
    "write_flat_3dm",
    "write_flat_dxf",
    "write_flat_svg",
    "write_moulds",
    "write_schedule",
    "write_sheets_dxf",
    "write_sheets_svg",
    "write_strips_dxf",
]
