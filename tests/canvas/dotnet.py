"""A plugin for pytest that puts real Python.NET between LNet and the stand-in. `.ci/pythonnet` loads it.

LNet then calls the .NET classes that `csharp.py` writes, compiled to the file that LNET_ASSEMBLY names. They pass each
call on to the stand-in, so the tests see the same model as without .NET.
"""

import enum
import os
import uuid
from importlib import import_module

import pythonnet
from canvas import rhinocommon as rc
from canvas import standin


class DotNetBorder:
    def __init__(self, assembly):
        pythonnet.load("coreclr")
        clr = import_module("clr")
        for library in ("System.Drawing.Primitives", "System.Collections", assembly):
            clr.AddReference(library)
        self.modules = {name: import_module(name) for name in rc.MODULES}
        self.calls = 0
        self._system = self.modules["System"]
        self._list = import_module("System.Collections.Generic").List[self._system.Object]
        self._bridge = import_module("StandIn")
        self._bridge.Bridge.Handler = self._handle

    def to_script(self, value):
        """The .NET object for one of the stand-in."""
        if isinstance(value, list):
            items = self._list()
            for item in value:
                items.Add(self.to_script(item))
            return items
        if isinstance(value, rc.Guid):
            return self._system.Guid.Parse(str(value))
        if isinstance(value, rc.Version):
            return self._system.Version.Parse(str(value))
        if isinstance(value, rc.DirectoryInfo):
            return self.modules["System.IO"].DirectoryInfo(value.FullName)
        if isinstance(value, enum.Enum):
            return getattr(self._class_of(value), value.name)
        if isinstance(value, rc.Object):
            proxy = self._class_of(value)(self._bridge.Wrapping())
            proxy.Peer = value
            return proxy
        return value

    def from_script(self, value):
        """The stand-in's object for one of .NET."""
        if isinstance(value, self._bridge.Proxy):
            return value.Peer
        if isinstance(value, self._system.Guid):
            return rc.made(rc.Guid, value=uuid.UUID(str(value)))
        if isinstance(value, self.modules["System.Drawing"].Color):
            return rc.made(rc.Color, rgb=(value.R, value.G, value.B))
        if isinstance(value, self._system.Enum):
            return rc.CLASSES[type(value).__name__][str(value)]
        return value

    def _class_of(self, value):
        return getattr(self.modules[value.namespace], type(value).__name__)

    def _handle(self, member, owner, arguments):
        self.calls += 1
        class_name, name = member.split(".")
        cls = rc.CLASSES[class_name]
        arguments = [self.from_script(argument) for argument in arguments]
        if name == "__init__":
            owner.Peer = cls(*arguments)
            return None
        target = cls if owner is None else owner.Peer
        if name not in vars(cls).get("__annotations__", {}):
            result = getattr(target, name)(*arguments)
        elif arguments:
            result = setattr(target, name, *arguments)
        else:
            result = getattr(target, name)
        return self.to_script(result).ToArray() if isinstance(result, list) else self.to_script(result)


def pytest_configure():
    # COMPAS looks for Rhino when it is first imported, and would want all of it.
    import_module("compas")
    standin.border = DotNetBorder(os.environ["LNET_ASSEMBLY"])


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"{standin.border.calls:,} calls went through Python.NET.")
    assert standin.border.calls
