"""What users build on must keep working: Python names, signatures, flags and file names.

public_face.txt has one promise a line. After adding to the public face, run this file to append the new ones.
A line that no longer holds means that somebody's script breaks.
"""

import argparse
import inspect
import re
from importlib import import_module
from pathlib import Path

from compas_bridge.output.files import FILES
from lnet_cli.parser import build_parser

ROOT, PROMISES = Path(__file__).parents[2], Path(__file__).with_name("public_face.txt")
MODULES = ["lnet_core", "lnet_core.examples", "lnet_core.experiments", "lnet_core.laguerre", "compas_bridge"]
MODULES += [f"compas_bridge.{name}" for name in ("breps", "meshes", "page", "pictures", "step", "workshop")]
# Only the stages make these, so their constructors are no promise.
RESULTS = ("Congruence", "DirectionField", "QuadMesh", "Panels", "Fabrication", "Singularities", "Analysis")


def signature_of(value):
    """Names, order and plain defaults; annotations print differently from one Python to the next."""
    if getattr(value, "__name__", "") in RESULTS:
        return ""
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return ""
    plain = (bool, int, float, str, type(None), type(inspect.Parameter.empty))
    shown = [
        p.replace(annotation=p.empty, default=p.default if isinstance(p.default, plain) else ...) for p in parameters
    ]
    return str(inspect.Signature(shown)).replace("Ellipsis", "...")


def public_values():
    modules = {name: import_module(name) for name in MODULES}
    return {f"{name}.{key}": getattr(module, key) for name, module in modules.items() for key in module.__all__}


def methods():
    """For the line of each method and property that our public classes define, its name."""
    return {
        f"{name}.{key}{signature_of(getattr(value, key))}": key
        for name, value in public_values().items()
        if inspect.isclass(value)
        for key, member in vars(value).items()
        if not key.startswith("_") and hasattr(member, "__get__")
    }


def commands():
    return next(each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction)).choices


def flags():
    return {
        " ".join(["lnet", command, flag, f"({'|'.join(action.choices or ()) or action.nargs})"]).replace(" (None)", "")
        for command, parser in commands().items()
        for action in parser._actions
        for flag in action.option_strings or [action.metavar]
    }


def names():
    return (
        {name + signature_of(value) for name, value in public_values().items()} | flags() | {f"file {n}" for n in FILES}
    )


def promised():
    return set(PROMISES.read_text(encoding="utf-8").splitlines())


def test_every_promise_still_holds():
    assert sorted(promised() - names() - set(methods())) == []


def test_nothing_becomes_public_unnoticed():
    assert sorted(names() - promised()) == []


def test_the_manual_has_every_command_flag_and_file():
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    known = {word for line in flags() for word in line.split() if word.startswith("--")} | {"--version"}
    assert set(re.findall(r"--[a-z][a-z-]*", manual)) == known
    assert set(re.findall(r"`lnet ([a-z][a-z-]*)", manual)) == set(commands())
    assert [name for name in FILES if f"`{name}`" not in (ROOT / "docs" / "files.md").read_text(encoding="utf-8")] == []


if __name__ == "__main__":
    # A method is public once the manual tells of it.
    docs = " ".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    told = {line for line, name in methods().items() if re.search(rf"\.{name}\b", docs)}
    PROMISES.write_bytes("".join(f"{line}\n" for line in sorted(promised() | names() | told)).encode())
