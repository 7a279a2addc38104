"""The `lnet` command. Nothing heavy is imported until a command runs."""

from .entry import main

__all__ = ["main"]
