"""Where LNet cannot be installed. This module needs nothing but the standard library."""

from __future__ import annotations

import platform
import sys

OLDEST_RHINO = (8, 10)
"""The first release whose own files store the inputs of a script as ours do."""
OLDEST_MACOS = 14
"""rhino3dm 8 has no wheel for an older one on Rhino's Python."""

NEEDS = f"LNet needs Rhino {OLDEST_RHINO[0]}.{OLDEST_RHINO[1]} or newer, and on a Mac, macOS {OLDEST_MACOS} or newer."
INSTALL_SCRIPT = "install_in_rhino.py"

_DARWIN_AHEAD = 9
"""macOS 11 to 15 are Darwin 20 to 24."""


class InstallError(Exception):
    """The message names the cause and the way out."""


def check_system() -> None:
    """Refuses a system on which the components would be copied and then not work."""
    macos = _macos()
    if macos is not None and macos < OLDEST_MACOS:
        raise InstallError(
            f"This Mac has macOS {macos}, for which Rhino cannot fetch rhino3dm. "
            f"Update it to macOS {OLDEST_MACOS} or newer, and install again."
        )
    # base_prefix also tells the origin of a virtual environment.
    if "\\windowsapps\\" in sys.base_prefix.lower():
        raise InstallError(
            "This Python comes from the Microsoft Store, so Windows would hide the files that it writes from Rhino. "
            f"Run {INSTALL_SCRIPT} in Rhino's ScriptEditor instead, or use a Python from python.org."
        )


def check_rhino(version: str) -> None:
    """version: as Rhino gives it, such as "8.14.24314.1000"."""
    release = tuple(map(int, version.split(".")[:2]))
    if release < OLDEST_RHINO:
        raise InstallError(f"This is Rhino {release[0]}.{release[1]}. {NEEDS} Choose Help > Check for Updates.")


def _macos() -> int | None:
    """The major version; None on other systems."""
    version = platform.mac_ver()[0]
    if version == "10.16":
        # Every later macOS gives this number to programs that were built for an earlier one.
        return int(platform.release().partition(".")[0]) - _DARWIN_AHEAD
    return int(version.partition(".")[0]) if version else None
