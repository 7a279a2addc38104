"""The files of the ribs: Breps in model units; flat patterns and tables in millimetres."""

from .breps import rib_breps, write_ribs
from .sheets import write_ribs_dxf
from .tables import node_table, rib_table, write_nodes, write_rib_table

__all__ = ["node_table", "rib_breps", "rib_table", "write_nodes", "write_rib_table", "write_ribs", "write_ribs_dxf"]
