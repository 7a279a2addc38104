"""Holds the stand-in's members against McNeel's API, as the package rhino-stubs-typed describes it.

    pip install --target FOLDER rhino-stubs-typed==8.20.25157
    PYTHONPATH=tests python -m canvas.published FOLDER [--write]

published.txt keeps the lines that were found there, so that the tests need no stubs. They must not be installed
beside LNet: `import Rhino` would succeed, and COMPAS would believe that it runs in Rhino.
"""

import ast
import re
import sys
from functools import cache
from pathlib import Path

RECORD = Path(__file__).with_name("published.txt")
_BASE_CLASS_HOMES = ("Rhino.Runtime", "Rhino.DocObjects")
_GENERIC = """
class DataTree:
    def __init__(self): ...
    def __init__(self, other: DataTree): ...
    def __init__(self, other: DataTree, duplicator: DuplicateT): ...
    def __init__(self, data: Iterable[T], path: GH_Path): ...
    def Add(self, data: T) -> None: ...
    def Add(self, data: T, path: GH_Path) -> None: ...
"""
"""The stubs lack the generic classes of the namespace Grasshopper. These overloads are from its API reference."""


@cache
def classes_in(stubs, namespace):
    top, *rest = namespace.split(".")
    file = Path(stubs, "System-stubs" if top == "System" else top, *rest, "__init__.pyi")
    # A few of Grasshopper's members have names that Python reserves.
    source = re.sub(rb"def (True|False)\(", rb"def \1_(", file.read_bytes())
    nodes = ast.parse(source).body + ast.parse(_GENERIC * (namespace == "Grasshopper")).body
    return {node.name: node for node in nodes if isinstance(node, ast.ClassDef)}


def members_of(stubs, namespace, name):
    """What follows the class's name in each of its lines, inherited members included."""
    node = classes_in(stubs, namespace)[name]
    for base in map(ast.unparse, node.bases):
        home = next((home for home in (namespace, *_BASE_CLASS_HOMES) if base in classes_in(stubs, home)), None)
        if home:
            yield from (line for line in members_of(stubs, home, base) if not line.startswith(".__init__"))
    for member in node.body:
        if isinstance(member, ast.Assign):
            yield f".{ast.unparse(member)}"
        elif isinstance(member, ast.FunctionDef):
            yield _line(member.name, member, {ast.unparse(each).split(".")[-1] for each in member.decorator_list})
        elif isinstance(member, ast.ClassDef) and member.name.endswith("_MethodGroup"):
            # The stubs of .NET gather overloads in a class, which doesn't tell whether they are static.
            for overload in (each for each in member.body if isinstance(each, ast.FunctionDef)):
                yield from (_line(member.name.split("_")[0], overload, marks) for marks in ({"staticmethod"}, set()))


def _line(name, function, marks):
    types = [ast.unparse(each.annotation) for each in function.args.args if each.annotation]
    result = ast.unparse(function.returns) if function.returns else "None"
    static = "static " * bool(marks & {"staticmethod", "classmethod"})
    if "setter" in marks and types:
        return f".{name}: settable {types[0]}"
    return f".{name}: {static}{result}" if "property" in marks else f".{name}({', '.join(types)}): {static}{result}"


def main(stubs, *flags):
    from canvas.rhinocommon import CLASSES, declared

    known = set()
    for name, cls in CLASSES.items():
        if name in classes_in(stubs, cls.namespace):
            known |= {f"{cls.namespace}.{name}{member}" for member in ("", *members_of(stubs, cls.namespace, name))}
    if "--write" in flags:
        RECORD.write_bytes("".join(f"{line}\n" for line in declared() if line in known).encode())
    unknown = sorted({*declared(), *RECORD.read_text().splitlines()} - known)
    print("\n".join(f"Not in the stubs: {line}" for line in unknown) or "Every member is in the stubs.")
    return bool(unknown)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
