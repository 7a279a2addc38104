"""Pictures of a skin, and the colours that show its measures."""

from .analysis import MEASURES, Analysis, analyse
from .picture import render, write_preview

__all__ = ["MEASURES", "Analysis", "analyse", "render", "write_preview"]
