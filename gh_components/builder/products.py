"""Everything that is built, as contents by relative path."""

from __future__ import annotations

import io
import zipfile
from importlib import import_module, metadata
from pathlib import Path

from lnet_core.version import __version__

from ..components import CHOICES, COMPONENTS
from ..copying import Files, package_files
from ..limits import NEEDS, OLDEST_RHINO
from ..places import LIBRARY_FOLDER, LIBRARY_PACKAGES, PACKAGE
from .examples import EXAMPLES
from .icons import icon
from .reference import reference
from .ribbon import component_object, value_list_object

# The package manager offers the package only from the release in its name on.
YAK_NAME = f"{PACKAGE}-{__version__}-rh{OLDEST_RHINO[0]}_{OLDEST_RHINO[1]}-any.yak"
_MANIFEST = f"""\
name: {PACKAGE}
version: {__version__}
authors:
  - The LNet developers
description: Smooth skins of planar, conical and spherical panels for doubly curved surfaces. {NEEDS}
keywords:
  - panelization
  - facade
  - fabrication
icon: icon.png
"""


def user_objects() -> Files:
    files = {f"lnet_{key}.ghuser": component_object(component) for key, component in COMPONENTS.items()}
    return files | {f"lnet_{name}_choices.ghuser": value_list_object(port) for name, port in CHOICES.items()}


def definitions() -> Files:
    return {f"examples/{name}.ghx": example().to_ghx() for name, example in EXAMPLES.items()}


def library() -> Files:
    """The packages that the components need, from wherever this LNet was imported."""
    files: Files = {}
    for name in LIBRARY_PACKAGES:
        files |= package_files(Path(import_module(name).__path__[0]))
    return files


def committed() -> Files:
    """The built files that the repository keeps."""
    files = {f"userobjects/{name}": content for name, content in {**user_objects(), **definitions()}.items()}
    drawing = EXAMPLES["1-first-definition"]().to_svg()
    return {**files, "docs/components.md": reference().encode(), "docs/images/first-definition.svg": drawing.encode()}


def yak() -> bytes:
    """The package for Rhino's package manager, with the library inside."""
    files = {"manifest.yml": _MANIFEST.encode(), "icon.png": icon("lnet", 64), "LICENSE.txt": _licence()}
    files |= user_objects() | definitions() | {f"{LIBRARY_FOLDER}/{name}": data for name, data in library().items()}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as package:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            package.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _licence() -> bytes:
    in_checkout = Path(__file__).parents[2] / "LICENSE"
    if in_checkout.with_name("pyproject.toml").is_file():
        return in_checkout.read_bytes()
    return next(file for file in metadata.files(PACKAGE) or () if file.name == "LICENSE").read_binary()
