"""The script inside a component. It only finds the library and calls it, so old definitions gain every later fix."""

from __future__ import annotations

import textwrap

from ..places import ACCELERATORS, LIBRARY_FOLDER, PACKAGE, REQUIREMENTS
from ..spec import Component, names_of

_TEMPLATE = '''\
#! python 3
# r: {requirements}
"""{description}"""
import importlib.util
import os
import sys
from pathlib import Path

import Grasshopper
import Rhino

if importlib.util.find_spec("gh_components") is None:
    # The package manager doesn't put a package's library on the path. Take the copy that was installed last.
    home = Path(os.environ["APPDATA"]) if sys.platform == "win32" else Path.home() / "Library/Application Support"
    home, version = home / "McNeel/Rhinoceros", f"{{Rhino.RhinoApp.ExeVersion}}.0"
    copies = [*home.glob(f"packages/{{version}}/{package}/*/{library}"), *home.glob(f"{{version}}/scripts/{library}")]
    sys.path += [str(copy) for copy in sorted(copies, key=os.path.getmtime)[-1:]]

try:
    from gh_components.runner import run
except Exception as error:
    {targets} = [None] * {count}
    ghenv.Component.AddRuntimeMessage(
        Grasshopper.Kernel.GH_RuntimeMessageLevel.Error,
        f"LNet could not load its library ({{error}}). Install the {package} package, or run "
        "`lnet install-grasshopper`, and restart Rhino while online. "
        "If that fails, choose Tools > Advanced > Reset Python 3 in the ScriptEditor.",
    )
else:
    {targets} = run(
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
        package=PACKAGE,
        library=LIBRARY_FOLDER,
        targets=f"[{', '.join(outputs)}]",
        count=len(outputs),
        key=component.key,
        outputs=", ".join(f'"{name}"' for name in outputs),
        inputs="".join(f"\n        {name}={name}," for name in names_of(component.inputs)),
    )
