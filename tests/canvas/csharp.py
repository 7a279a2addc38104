"""Writes C# classes for the stand-in's members, with every overload that McNeel publishes under their names.

    PYTHONPATH=tests python -m canvas.csharp STUBS > RhinoCommon.cs

STUBS is the folder that `published.py` reads. An overload that the stand-in declares passes its call on to it, and
the others throw. So Python.NET has to choose the right one among all that it would meet in Rhino.
"""

import enum
import re
import sys

from canvas.published import members_of
from canvas.rhinocommon import CLASSES, Object, declared

_BRIDGE = """
using System.Collections.Generic;
using Python.Runtime;

namespace StandIn {
    public class Proxy { public PyObject Peer; }

    // Marks the constructor that wraps an object of the stand-in.
    public class Wrapping {}

    public static class Bridge {
        public static PyObject Handler;

        public static T Call<T>(string member, Proxy owner, params object[] arguments) {
            foreach (var argument in arguments)
                if (argument is PyObject) throw new System.ArgumentException($"{member} got a Python object.");
            using (Py.GIL()) {
                var result = Handler.Invoke(member.ToPython(), owner.ToPython(), arguments.ToPython());
                return result.IsNone() ? default : result.As<T>();
            }
        }

        // Lazy, so that the caller can rely on nothing but iteration.
        public static IEnumerable<T> Items<T>(object[] items) { foreach (T item in items) yield return item; }
        public static IEnumerable<T> Sequence<T>(object[] items) => items == null ? null : Items<T>(items);
    }
}
"""
_PLAIN = {"None": "void", "float": "double", "int": "int", "bool": "bool", "str": "string", "object": "object"}
_UNSIGNED = {
    "RhinoDoc.BeginUndoRecord(str): int": "RhinoDoc.BeginUndoRecord(str): uint",
    "RhinoDoc.EndUndoRecord(int): bool": "RhinoDoc.EndUndoRecord(uint): bool",
    "GH_Document.RuntimeID: int": "GH_Document.RuntimeID: ulong",
}
"""The stubs call every whole number an int."""
_LINE = re.compile(r"\w+\.(?P<name>\w+)(\((?P<arguments>.*)\))?: (?P<mark>static |settable )?(?P<result>.+)")


class Writer:
    def __init__(self, stubs):
        self._stubs = stubs
        self._declared = set(declared())
        self._other_types = set()

    def source(self):
        # Those of System are .NET's own.
        classes = [self._class(cls) for cls in CLASSES.values() if not cls.namespace.startswith("System")]
        others = [f"namespace Others {{ public class {name} {{}} }}" for name in sorted(self._other_types)]
        return "\n".join([_BRIDGE, *classes, *others])

    def _class(self, cls):
        name = cls.__name__
        published = [name + line for line in dict.fromkeys(members_of(self._stubs, cls.namespace, name))]
        if issubclass(cls, enum.Enum):
            values = [f"@{line.partition('.')[2]}," for line in published if " = " in line]
            return "\n".join([f"namespace {cls.namespace} {{ public enum {name} {{", *values, "}}"])
        base = "StandIn.Proxy" if cls.__base__ is Object else self._type(cls.__base__.__name__)
        wrap = "" if cls.__base__ is Object else ": base(mark)"
        members = {"wrap": f"public {name}(StandIn.Wrapping mark) {wrap} {{}}"}
        own = {*vars(cls), *vars(cls).get("__annotations__", {})}
        # Overloads that differ only in their out parameters look alike in the stubs, and the declared one must win.
        for line in sorted(published, key=lambda line: f"{cls.namespace}.{line}" in self._declared):
            found = _LINE.fullmatch(_UNSIGNED.get(line, line))
            if found and found["name"] in own and found["mark"] != "settable ":
                is_declared = f"{cls.namespace}.{line}" in self._declared
                members[found["name"], found["arguments"]] = self._member(cls, found, is_declared)
        head = f"namespace {cls.namespace} {{ public class {_with_parameter(cls)} : {base} {{"
        return "\n".join([head, *members.values(), "}}"])

    def _member(self, cls, found, is_declared):
        name, static = found["name"], found["mark"] or ""
        key = f'"{cls.__name__}.{name}", {"null" if static else "this"}'
        result = self._type(found["result"])
        if found["arguments"] is None:
            setter = f"set => StandIn.Bridge.Call<object>({key}, (object)value);" * (name in cls.settable)
            return f"public {static}{result} {name} {{ get => {_call(result, key)}; {setter} }}"

        types = [self._type(each) for each in re.findall(r"\w+(?:\[.*?\]+)?", found["arguments"])]
        parameters = ", ".join(f"{each} a{number}" for number, each in enumerate(types))
        arguments = key + "".join(f", (object)a{number}" for number in range(len(types)))
        refusal = f'throw new System.NotSupportedException("Python.NET chose {found[0]}")'
        body = _call(result, arguments) if is_declared else refusal
        head = cls.__name__ if name == "__init__" else f"{static}{result} {name}"
        return f"public {head}({parameters}) => {body};"

    def _type(self, name):
        outer, _, inner = name.partition("[")
        if outer == "Iterable":
            return f"IEnumerable<{self._type(inner[:-1])}>"
        if name in (*_PLAIN, "uint", "ulong", "T"):
            return _PLAIN.get(name, name)
        if name in CLASSES:
            return f"global::{CLASSES[name].namespace}.{_with_parameter(CLASSES[name])}"
        self._other_types.add(outer)
        return f"global::Others.{outer}"


def _with_parameter(cls):
    return cls.__name__ + "<T>" * hasattr(cls, "__class_getitem__")


def _call(result, arguments):
    if result.startswith("IEnumerable"):
        return f"StandIn.Bridge.Sequence{result.removeprefix('IEnumerable')}({_call('object[]', arguments)})"
    return f"StandIn.Bridge.Call<{'object' if result == 'void' else result}>({arguments})"


if __name__ == "__main__":
    print(Writer(sys.argv[1]).source())
