#! python 3
"""Installs LNet's Grasshopper components from this folder. Open this file in Rhino's ScriptEditor, and press Run.

It needs no terminal, no other Python and no packages.
"""

import importlib
import importlib.util
import sys
from pathlib import Path

import Rhino
import Rhino.UI

UNINSTALL = False  # Set this to True, and press Run, to remove LNet.

_PACKAGE = "lnet_installer"


def main() -> str:
    """Gives the message for the user."""
    root = Path(__file__).parent
    start = root / "gh_components" / "__init__.py"
    if not start.is_file():
        return "This script needs the rest of LNet beside it. Unpack the whole download, and open the script there."
    # The package is given a name of its own and is not started: that would need numpy, which may not be there yet.
    sys.modules[_PACKAGE] = importlib.util.module_from_spec(importlib.util.spec_from_file_location(_PACKAGE, start))
    try:
        return "\n".join(_install(root))
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == _PACKAGE]:
            del sys.modules[name]


def _install(root: Path) -> list[str]:
    copying = importlib.import_module(".copying", _PACKAGE)
    limits = importlib.import_module(".limits", _PACKAGE)
    try:
        if UNINSTALL:
            return copying.remove_from_rhino()
        limits.check_rhino(str(Rhino.RhinoApp.Version))
        return copying.copy_repository_to_rhino(root)
    except limits.InstallError as error:
        return ["LNet could not finish.", str(error)]


Rhino.UI.Dialogs.ShowMessage(main(), "LNet")
