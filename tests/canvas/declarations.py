"""Declares Python classes as stand-ins for those of .NET, which check the type of every argument as .NET would.

`declared` lists their members, and `test_api.py` holds them against the published ones.
"""

import enum
import inspect
import threading
from functools import wraps
from types import ModuleType

MODULES, CLASSES = {}, {}
_PLAIN = {"int": (int,), "float": (float, int), "bool": (bool,), "str": (str,), "T": (type(None), bool, float, str)}


def _check(value, type_name):
    fits = type(value) in _PLAIN[type_name] if type_name in _PLAIN else isinstance(value, CLASSES[type_name])
    fits |= type_name == "T" and isinstance(value, Object)
    if not fits or (type_name == "int" and not -(2**31) <= value < 2**31):
        raise TypeError(f"No overload takes {value!r} of {type(value)} as {type_name}.")


def _checked(function):
    types = [name for key, name in function.__annotations__.items() if key != "return"]

    @wraps(function)
    def call(*arguments):
        assert threading.current_thread() is threading.main_thread(), "Rhino may be called only from its own thread."
        for value, type_name in zip(reversed(arguments), reversed(types)):
            _check(value, type_name)
        return function(*arguments)

    return call


def _is_member(name, value):
    return callable(getattr(value, "__func__", value)) and (name[0].isupper() or name == "__init__")


def _module(path):
    if path not in MODULES:
        MODULES[path] = ModuleType(path)
        parent, _, name = path.rpartition(".")
        if parent:
            setattr(_module(parent), name, MODULES[path])
    return MODULES[path]


def api(namespace, settable=""):
    def published(cls):
        if not issubclass(cls, enum.Enum):
            for name, value in list(vars(cls).items()):
                if _is_member(name, value):
                    is_static = isinstance(value, staticmethod)
                    setattr(cls, name, staticmethod(_checked(value.__func__)) if is_static else _checked(value))
            cls.settable = settable.split()
        cls.namespace, CLASSES[cls.__name__] = namespace, cls
        setattr(_module(namespace), cls.__name__, cls)
        return cls

    return published


def declared():
    """A line for each member, in the form of published.txt."""
    for cls in CLASSES.values():
        owner = f"{cls.namespace}.{cls.__name__}"
        yield owner
        if issubclass(cls, enum.Enum):
            yield from (f"{owner}.{member.name} = {member.value}" for member in cls)
            continue
        for name, type_name in vars(cls).get("__annotations__", {}).items():
            yield f"{owner}.{name}: {'static ' * (name in vars(cls))}{type_name}"
            if name in cls.settable:
                yield f"{owner}.{name}: settable {type_name}"
        for name, value in vars(cls).items():
            if _is_member(name, value):
                types = dict(inspect.unwrap(getattr(cls, name)).__annotations__)
                result, static = types.pop("return", "None"), "static " * isinstance(value, staticmethod)
                yield f"{owner}.{name}({', '.join(types.values())}): {static}{result}"


class Object:
    """Names in lower case are the stand-in's own."""

    def __setattr__(self, name, value):
        if name[0].isupper():
            if name not in self.settable:
                raise AttributeError(f"{type(self).__name__}.{name} cannot be set.")
            _check(value, type(self).__annotations__[name])
        vars(self)[name] = value


def made(cls, **fields):
    """An instance as the host would hand it over."""
    instance = object.__new__(cls)
    vars(instance).update(fields)
    return instance


_module("System").Object = Object
