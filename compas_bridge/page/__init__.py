"""report.html: the skin in 3D with each panel's data, in one file that works offline."""

from .document import write_page

__all__ = ["write_page"]
