"""A stand-in for Grasshopper: it takes the scripts out of built files and runs them along the wires."""

import base64
import json
import struct
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from canvas import rhinocommon as rc

from gh_components.builder.archive import from_binary, from_xml, inflate

BUILT = Path(__file__).parents[2] / "userobjects"
_CASTS = {"System.Double": float, "System.Int32": lambda value: round(float(value)), "System.String": str}
_CASTS |= {"System.Boolean": bool, "System.Object": lambda value: value}
_GEOMETRY = {"Point3d": rc.Point3d, "Vector3d": rc.Vector3d, "Transform": rc.Transform, "Brep": rc.Brep}


class Border:
    """Where the stand-in meets the plugin. `dotnet.py` replaces it, to put .NET between the two."""

    modules = rc.MODULES

    def to_script(self, value):
        return value

    def from_script(self, value):
        return value


border = Border()


@contextmanager
def inside_rhino():
    """Gives a new, empty model in metres."""
    sys.modules.update(border.modules)
    try:
        yield rc.new_model()
    finally:
        rc.GH_Document.escape_is_down = False
        rc.StatusBar.meter = None
        rc.StatusBar.shown = ()
        for name in border.modules:
            del sys.modules[name]


class Script:
    """A Python 3 Script component. Data are trees: lists of items by their path, which is a tuple."""

    def __init__(self, container, file=None):
        self.name, self.text = container["Name"], base64.b64decode(container["Script"]["Text"]).decode()
        self.inputs, self.outputs = (container["ParameterData"].chunks(side) for side in ("InputParam", "OutputParam"))
        document = rc.opened_definition(file)
        self.component = rc.made(rc.GH_Component, InstanceGuid=rc.new_guid(), document=document, Message="")

    def solve(self, **given):
        """With items, lists or trees by the inputs' names, which are matched as Grasshopper matches them."""
        assert set(given) <= {port["Name"] for port in self.inputs}
        trees = [_as_tree(given.get(port["Name"], [])) for port in self.inputs]
        self.trees, self.component.messages, runs = {port["Name"]: {} for port in self.outputs}, [], 0
        for number, path in enumerate(max(trees, key=len, default=[(0,)])):
            branches = [
                [_cast(item, port) for item in _at(list(tree.values()), number)]
                for port, tree in zip(self.inputs, trees)
            ]
            counts = [len(branch) for port, branch in zip(self.inputs, branches) if not port["ScriptParamAccess"]]
            for iteration in range(max([1, *counts])):
                runs += 1
                vars(self.component)["RunCount"] = runs
                scope = {"ghenv": SimpleNamespace(Component=border.to_script(self.component))}
                for port, branch in zip(self.inputs, branches):
                    scope[port["Name"]] = border.to_script(
                        (list(branch) or None) if port["ScriptParamAccess"] else _at(branch, iteration)
                    )
                exec(self.text, scope)
                for name, tree in self.trees.items():
                    for own_path, items in _branches(scope[name], path, iteration).items():
                        tree.setdefault(own_path, []).extend(map(_fit_for_a_wire, items))
        return self

    def press(self, button, **given):
        """Solves as a button does: up, down and up again."""
        for is_down in (False, True, False):
            self.solve(**given, **{button: is_down})
        return self

    def reopen(self):
        """As after closing the definition and opening it again: the component has its id, in a new document."""
        self.component.document = rc.opened_definition(self.component.document.FilePath)
        return self

    def said(self, level):
        return " ".join(text for own, text in self.component.messages if own == level)

    def __getitem__(self, output):
        """All its items. Asking a red component for them is a test's mistake, or ours."""
        assert not self.said("Error"), self.said("Error")
        return [item for branch in self.trees[output].values() for item in branch]

    def shapes(self, output):
        """As rhino3dm's geometry, all of which must be valid."""
        assert all(item.IsValid for item in self[output])
        return [item.shape for item in self[output]]


def place(key, file=None, folder=BUILT):
    """A new component from a user object, in a definition that was saved as this file."""
    return Script(from_binary(from_binary((folder / f"lnet_{key}.ghuser").read_bytes())["Object"]), file)


class Definition:
    def __init__(self, file):
        self.objects = from_xml(Path(file).read_bytes())["Definition"]["DefinitionObjects"].chunks("Object")
        containers = [each["Container"] for each in self.objects]
        self.scripts = {each["Name"]: Script(each, file) for each in containers if each.chunks("Script")}
        self.surface = next((_stored_brep(each) for each in containers if each["Name"] == "Brep"), None)
        self.displays = {}
        """By the name of one of Grasshopper's own components, the tree at each of its inputs."""

    def solve(self, **controls):
        """With other values for some sliders, value lists and buttons, by their names."""
        data = {}
        for each in self.objects:
            own = each["Container"]
            if own.chunks("Script"):
                script = self.scripts[own["Name"]]
                script.solve(**{port["Name"]: _merged(data, port) for port in script.inputs})
                data |= {port["InstanceGuid"]: script.trees[port["Name"]] for port in script.outputs}
            elif own.chunks("param_input"):
                self.displays[own["Name"]] = {port["Name"]: _merged(data, port) for port in own.chunks("param_input")}
            elif own["Name"] == "Group":
                continue
            elif own["SourceCount"]:
                data[own["InstanceGuid"]] = _merged(data, own)
            else:
                data[own["InstanceGuid"]] = {(0,): [controls.get(own["NickName"], self._value(own))]}
        return self

    def __getitem__(self, name):
        return self.scripts[name]

    def _value(self, control):
        if control["Name"] == "Number Slider":
            return control["Slider"]["Value"]
        if control["Name"] == "Value List":
            return chosen_in(control)
        return {"Brep": self.surface, "Button": False, "Panel": "".join(control.values("UserText"))}[control["Name"]]


def chosen_in(value_list):
    """Grasshopper evaluates the chosen item as an expression, in which a text needs double quotes."""
    (expression,) = (item["Expression"] for item in value_list.chunks("ListItem") if item["Selected"])
    return json.loads(expression)


def _branches(value, path, iteration):
    """What one iteration adds to an output. A list gets a branch of its own, and a tree keeps its paths."""
    if type(value) is list:
        return {(*path, iteration): map(border.from_script, value)}
    value = border.from_script(value)
    return dict(sorted(value.branches.items())) if isinstance(value, rc.DataTree) else {path: [value]}


def _stored_brep(container):
    data = inflate(container["PersistentData"]["Branch"]["Item"]["ON_Data"])
    start, layout = data.index(b"\x04data") + 5, struct.Struct("<16x2i10xix")
    archive3dm, opennurbs, length = layout.unpack_from(data, start)
    archive = data[start + layout.size :][:length]
    return rc.CommonObject.FromBase64String(archive3dm, opennurbs, base64.b64encode(archive).decode())


def _merged(data, port):
    assert port["SourceCount"] == len(port.values("Source"))
    tree = {}
    for source in port.values("Source"):
        for path, branch in data[source].items():
            tree.setdefault(path, []).extend(branch)
    return tree


def _as_tree(value):
    return (value or {(0,): []}) if isinstance(value, dict) else {(0,): value if isinstance(value, list) else [value]}


def _at(items, index):
    """The last one is repeated."""
    return items[min(index, len(items) - 1)] if items else None


def _cast(item, port):
    hint = port["ConverterData"]["TypeName"]
    if item is None or hint in _CASTS:
        return None if item is None else _CASTS[hint](item)
    assert isinstance(item, _GEOMETRY.get(hint.split(".")[-1], rc.GeometryBase))
    return item


def _fit_for_a_wire(item):
    """Rhino would take apart whatever can be iterated, and knows nothing of numpy's and rhino3dm's types."""
    if type(item) not in (type(None), bool, int, float, str) and not isinstance(item, rc.Object):
        assert type(item).__module__.startswith("lnet_core") and not hasattr(item, "__iter__"), type(item)
        # A panel shows this text, which must not spell out arrays.
        assert len(str(item)) < 300
    return item
