"""Where Rhino keeps things on Windows and macOS, and what LNet needs there. It needs only the standard library."""

from __future__ import annotations

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from .limits import OLDEST_RHINO, InstallError

PACKAGE = "lnet"
LIBRARY_FOLDER = "lnet-library"
ENVIRONMENT = "lnet"
"""Rhino's pip puts our requirements there. In the shared one, another plugin's failed install would spoil them."""
LIBRARY_PACKAGES = ("lnet_core", "compas_bridge", "gh_components")
REQUIREMENTS = (
    "numpy>=1.22",
    "scipy>=1.9",
    "shapely>=2.0",
    "rhino3dm>=8.4",
    "compas>=2.4",
    "pillow>=10.1",
)
"""What Rhino's pip fetches. Lower bounds only, since all scripts share one interpreter."""
ACCELERATORS = ("threadpoolctl>=3.1",)
"""Fetched too, but LNet is only slower without them."""

_GRASSHOPPER_ON_MACOS = "Plug-ins/Grasshopper (b45a29b1-4343-4035-989e-044e8580d9cf)"


@dataclass(frozen=True)
class RhinoFolders:
    """One version's folders for the current user."""

    version: int
    scripts: Path
    user_objects: Path
    packages: Path

    @property
    def library(self) -> Path:
        return self.scripts / LIBRARY_FOLDER

    @property
    def packaged_libraries(self) -> list[Path]:
        """The copies that came through the package manager."""
        return sorted(self.packages.glob(f"{PACKAGE}/*/{LIBRARY_FOLDER}"))


def application_data() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support"
    raise InstallError("Rhino runs on Windows and macOS only. Install LNet on the computer that has Rhino.")


def rhino_folders() -> list[RhinoFolders]:
    """The folders of each Rhino with Python 3 that this user has started at least once."""
    data = application_data()
    home, found = data / "McNeel/Rhinoceros", []
    for own in home.glob("*.0"):
        version = int(own.stem) if re.fullmatch(r"[0-9]+", own.stem) else 0
        if own.is_dir() and version >= OLDEST_RHINO[0]:
            grasshopper = data / "Grasshopper" if sys.platform == "win32" else own / _GRASSHOPPER_ON_MACOS
            found.append(
                RhinoFolders(version, own / "scripts", grasshopper / "UserObjects", home / "packages" / own.name)
            )
    return sorted(found, key=lambda folders: folders.version)
