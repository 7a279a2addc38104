"""Installs the components and a copy of the library for each Rhino 8 or newer that this user has started."""

from __future__ import annotations

from lnet_core.errors import InputError
from lnet_core.version import __version__

from .builder.products import definitions, library, user_objects
from .copying import copy_to_rhino, remove_from_rhino
from .limits import InstallError

__all__ = ["install", "uninstall"]


def install() -> list[str]:
    """Replaces any earlier copy, and gives lines that say what was done."""
    try:
        return copy_to_rhino(__version__, {**library(), **definitions()}, user_objects())
    except InstallError as error:
        raise InputError(str(error)) from None


def uninstall() -> list[str]:
    """Removes what `install` wrote and nothing else, and gives lines that say what was done."""
    try:
        return remove_from_rhino()
    except InstallError as error:
        raise InputError(str(error)) from None
