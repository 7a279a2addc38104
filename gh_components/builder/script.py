"""The script inside a component. It only finds the library and calls it, so old definitions gain every later fix."""

from __future__ import annotations

import textwrap

from ..limits import INSTALL_SCRIPT, NEEDS
from ..places import ACCELERATORS, ENVIRONMENT, LIBRARY_FOLDER, REQUIREMENTS
from ..spec import Component, Input, names_of

# Users' definitions keep this text for good. It may rely on the folders that it names and on `runner.run`, no more.
_TEMPLATE = '''\
#! python 3
# venv: {environment}
# r: {requirements}
"""{description}"""
import importlib.util
import os
import sys
from pathlib import Path

import Grasshopper
import Rhino


def lnet_folders():
    """Where the library may lie: the copy in use, the path, the active packages, and the installer's folder."""
    if "lnet_core" in sys.modules:
        yield Path(sys.modules["lnet_core"].__file__).parents[1]
    yield from map(Path, sys.path)
    for package in Rhino.Runtime.HostUtils.GetActivePlugInVersionFolders():
        yield Path(package.FullName, "{library}")
    home = os.environ["APPDATA"] if sys.platform == "win32" else Path.home() / "Library/Application Support"
    yield Path(home, f"McNeel/Rhinoceros/{{Rhino.RhinoApp.ExeVersion}}.0/scripts/{library}")


def lnet_runner():
    marks = "lnet_core/__init__.py", "gh_components/runner.py"
    folder = next((each for each in lnet_folders() if all(os.path.isfile(each / mark) for mark in marks)), None)
    if folder is None:
        raise ImportError("it is not installed")
    name = "gh_components"
    start = folder / name / "__init__.py"
    found = importlib.util.find_spec(name)
    sys.path.insert(0, str(folder))
    try:
        if found is not None and Path(found.origin or "") != start:
            # Something else has this name, and keeps it.
            name = "lnet_gh_components"
            package = importlib.util.spec_from_file_location(name, start)
            sys.modules.setdefault(name, importlib.util.module_from_spec(package))
        return importlib.import_module(f"{{name}}.runner")
    finally:
        sys.path.remove(str(folder))


try:
    runner = lnet_runner()
except Exception as error:
    {targets} = [None] * {count}
    ghenv.Component.AddRuntimeMessage(
        Grasshopper.Kernel.GH_RuntimeMessageLevel.Error,
        f"LNet could not load its library ({{error}}). "
        "{needs} "
        "Run {install_script} or `lnet install-grasshopper`, and restart Rhino while online. "
        "If that fails, choose Tools > Advanced > Reset Python 3 in the ScriptEditor.",
    )
else:
    {targets} = runner.run(
        ghenv.Component,
        "{key}",
        [{outputs}],{inputs}
    )
'''


def script_of(component: Component) -> str:
    outputs = names_of(component.outputs)
    return _TEMPLATE.format(
        requirements=", ".join(REQUIREMENTS + ACCELERATORS),
        description=textwrap.fill(f"LNet {component.title}. {component.description}", 110),
        environment=ENVIRONMENT,
        needs=NEEDS,
        install_script=INSTALL_SCRIPT,
        library=LIBRARY_FOLDER,
        targets=f"[{', '.join(outputs)}]",
        count=len(outputs),
        key=component.key,
        outputs=", ".join(f'"{name}"' for name in outputs),
        inputs="".join(f"\n        {port.name}={_argument(port)}," for port in component.inputs),
    )


def _argument(port: Input) -> str:
    return port.name if port.new_default is None else f"{port.new_default!r} if {port.name} is None else {port.name}"
