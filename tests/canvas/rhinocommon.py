"""A stand-in for the members of RhinoCommon, Grasshopper and .NET that LNet calls. Its geometry is rhino3dm's.

It has only what is declared here.
"""

from __future__ import annotations

import enum
import itertools
import json
import uuid

import rhino3dm
from canvas.declarations import CLASSES, MODULES, Object, api, declared, made

# The tables are complete only once this module has run, so they are taken from here.
__all__ = ["CLASSES", "MODULES", "Object", "declared", "made"]


@api("System")
class Guid(Object):
    def __str__(self):
        return str(self.value)

    def __eq__(self, other):
        return isinstance(other, Guid) and self.value == other.value


def new_guid():
    return made(Guid, value=uuid.uuid4())


@api("System")
class Version(Object):
    def __str__(self):
        return self.text


@api("System.IO")
class DirectoryInfo(Object):
    FullName: str


@api("System.Drawing")
class Color(Object):
    @staticmethod
    def FromArgb(red: int, green: int, blue: int) -> Color:
        return made(Color, rgb=tuple(bytes([red, green, blue])))


@api("Rhino.Geometry")
class Point3d(Object):
    X: float
    Y: float
    Z: float

    def __init__(self, x: float, y: float, z: float):
        vars(self).update(X=x, Y=y, Z=z, xyz=(x, y, z))


@api("Rhino.Geometry")
class Vector3d(Object):
    X: float
    Y: float
    Z: float

    def __init__(self, x: float, y: float, z: float):
        vars(self).update(X=x, Y=y, Z=z, xyz=(x, y, z))


@api("Rhino.Geometry")
class Line(Object):
    def __init__(self, x0: float, y0: float, z0: float, x1: float, y1: float, z1: float):
        self.ends = (x0, y0, z0), (x1, y1, z1)


@api("Rhino.Geometry")
class Sphere(Object):
    def __init__(self, center: Point3d, radius: float):
        assert radius > 0
        self.row = (*center.xyz, radius)


@api("Rhino.Geometry")
class Plane(Object):
    def __init__(self, origin: Point3d, normal: Vector3d):
        self.origin, self.normal = origin.xyz, normal.xyz

    @staticmethod
    def CreateFromFrame(origin: Point3d, xDirection: Vector3d, yDirection: Vector3d) -> Plane:
        return made(Plane, origin=origin.xyz, x_axis=xDirection.xyz, y_axis=yDirection.xyz)


@api("Rhino.Geometry")
class Transform(Object):
    __annotations__ = {f"M{row}{column}": "float" for row in range(4) for column in range(4)}


@api("Rhino.FileIO", settable="RhinoVersion WriteUserData WriteRenderMeshes WriteAnalysisMeshes")
class SerializationOptions(Object):
    RhinoVersion: int
    WriteUserData: bool
    WriteRenderMeshes: bool
    WriteAnalysisMeshes: bool

    def __init__(self):
        self.RhinoVersion = 9


@api("Rhino.Runtime")
class CommonObject(Object):
    IsValid: bool

    @staticmethod
    def FromBase64String(archive3dm: int, opennurbs: int, data: str) -> CommonObject:
        fields = {"version": 10000, "archive3dm": archive3dm, "opennurbs": opennurbs, "data": data}
        return geometry(rhino3dm.CommonObject.Decode(fields))

    def ToJSON(self, options: SerializationOptions) -> str:
        encoded = self.shape.Encode()
        # rhino3dm writes only its own version, and the bytes of a SubD differ between versions. So the version that
        # was asked for shows only if it is too new to be read.
        return json.dumps(
            encoded if options.RhinoVersion <= 8 else {**encoded, "archive3dm": 10 * options.RhinoVersion}
        )


@api("Rhino.Runtime")
class HostUtils(Object):
    active_packages = ()

    @staticmethod
    def GetActivePlugInVersionFolders() -> Iterable[DirectoryInfo]:  # noqa: F821
        return [made(DirectoryInfo, FullName=str(folder)) for folder in HostUtils.active_packages]


@api("Rhino.Geometry")
class GeometryBase(CommonObject):
    pass


@api("Rhino.Geometry")
class Brep(GeometryBase):
    pass


@api("Rhino.Geometry")
class BrepFace(GeometryBase):
    def DuplicateFace(self, duplicateMeshes: bool) -> Brep:
        return geometry(self.shape.DuplicateFace(duplicateMeshes))


def geometry(shape):
    """A rhino3dm object as it would lie on a wire."""
    cls = {rhino3dm.Brep: Brep, rhino3dm.BrepFace: BrepFace}.get(type(shape), GeometryBase)
    return made(cls, shape=shape, IsValid=shape.IsValid)


@api("Rhino.DocObjects")
class ObjectColorSource(enum.Enum):
    ColorFromObject = 1


@api("Rhino.DocObjects", settable="Name LayerIndex ObjectColor ColorSource")
class ObjectAttributes(Object):
    Name: str
    LayerIndex: int
    ObjectColor: Color
    ColorSource: ObjectColorSource

    def __init__(self):
        self.texts = {}

    def SetUserString(self, key: str, value: str) -> bool:
        self.texts[key] = value
        return True


@api("Rhino.DocObjects")
class RhinoObject(Object):
    Id: Guid


@api("Rhino.DocObjects", settable="HiddenObjects LockedObjects")
class ObjectEnumeratorSettings(Object):
    HiddenObjects: bool
    LockedObjects: bool

    def __init__(self):
        self.HiddenObjects, self.LockedObjects = False, True


@api("Rhino.DocObjects.Tables")
class ObjectTable(Object):
    capacity = None
    """At this number of objects, it refuses more."""

    def Add(self, geometry: GeometryBase, attributes: ObjectAttributes) -> Guid:
        if len(self.all) == self.capacity:
            return made(Guid, value=uuid.UUID(int=0))
        own = new_guid()
        self.all.append(made(RhinoObject, Id=own, id=own, geometry=geometry, attributes=attributes, hidden=False))
        return own

    def FindId(self, id: Guid) -> RhinoObject:
        return next((each for each in reversed(self.all) if each.id == id), None)

    def Delete(self, obj: RhinoObject, quiet: bool, ignoreModes: bool) -> bool:
        if ignoreModes or not obj.hidden:
            self.all.remove(obj)
        return obj not in self.all

    def FindGeometry(self, id: Guid) -> GeometryBase:
        return next((each.geometry for each in self.all if each.id == id), None)

    def FindByUserString(
        self, key: str, value: str, case: bool, geometry: bool, attributes: bool, filter: ObjectEnumeratorSettings
    ) -> Iterable[RhinoObject]:  # noqa: F821
        searched = [each for each in self.all if attributes and (filter.HiddenObjects or not each.hidden)]
        return [each for each in searched if each.attributes.texts.get(key) == value] or None


@api("Rhino.DocObjects.Tables")
class LayerTable(Object):
    def FindByFullPath(self, path: str, notFound: int) -> int:
        return list(self.colours).index(path) if path in self.colours else notFound

    def AddPath(self, path: str, colour: Color) -> int:
        if path.startswith("("):
            return -1
        self.colours[path] = colour.rgb
        return len(self.colours) - 1


@api("Rhino.DocObjects.Tables")
class ViewTable(Object):
    def Redraw(self) -> None:
        pass


@api("Rhino")
class UnitSystem(enum.Enum):
    Millimeters = 2
    Meters = 4
    Feet = 9
    CustomUnits = 11

    def __str__(self):
        return self.name


@api("Rhino")
class RhinoDoc(Object):
    ActiveDoc: RhinoDoc = None
    ModelUnitSystem: UnitSystem
    ModelAbsoluteTolerance: float
    Path: str
    Objects: ObjectTable
    Layers: LayerTable
    Views: ViewTable

    def BeginUndoRecord(self, description: str) -> int:
        self.open_records += 1
        return self.open_records

    def EndUndoRecord(self, serial: int) -> bool:
        self.open_records -= 1
        return True


def new_model(units=UnitSystem.Meters):
    tables = {"Objects": made(ObjectTable, all=[]), "Layers": made(LayerTable, colours={}), "Views": made(ViewTable)}
    RhinoDoc.ActiveDoc = made(
        RhinoDoc, ModelUnitSystem=units, ModelAbsoluteTolerance=0.001, Path=None, open_records=0, **tables
    )
    return RhinoDoc.ActiveDoc


@api("Rhino")
class RhinoApp(Object):
    ExeVersion: int = 8
    Version: Version = made(Version, text="8.20.0.0")


@api("Rhino.UI")
class StatusBar(Object):
    meter = None
    """The label of the one progress meter, while it shows."""
    shown = ()
    """Each label and position that it has shown."""

    @staticmethod
    def ShowProgressMeter(lower: int, upper: int, label: str, embedLabel: bool, showPercent: bool) -> int:
        if StatusBar.meter is not None:
            return -1
        StatusBar.meter = label
        return 1

    @staticmethod
    def UpdateProgressMeter(position: int, absolute: bool) -> int:
        StatusBar.shown += ((StatusBar.meter, position),)
        return position

    @staticmethod
    def HideProgressMeter() -> None:
        StatusBar.meter = None


@api("Rhino.UI")
class ShowMessageResult(enum.Enum):
    OK = 1


@api("Rhino.UI")
class Dialogs(Object):
    last_message = None

    @staticmethod
    def ShowMessage(message: str, title: str) -> ShowMessageResult:
        Dialogs.last_message = message
        return ShowMessageResult.OK


@api("Grasshopper.Kernel.Data")
class GH_Path(Object):
    def __init__(self, index: int):
        assert index >= 0
        self.numbers = (index,)

    def AppendElement(self, index: int) -> GH_Path:
        assert index >= 0
        return made(GH_Path, numbers=(*self.numbers, index))


@api("Grasshopper.Kernel.Types")
class GH_Integer(Object):
    def __init__(self, number: int):
        self.number = number


@api("Grasshopper")
class DataTree(Object):
    def __class_getitem__(cls, item_type):
        assert item_type is Object
        return cls

    def __init__(self):
        self.branches = {}

    def Add(self, data: T, path: GH_Path) -> None:  # noqa: F821
        self.branches.setdefault(path.numbers, []).append(data.number if isinstance(data, GH_Integer) else data)


@api("Grasshopper.Kernel")
class GH_RuntimeMessageLevel(enum.Enum):
    Warning = 10
    Error = 20
    Remark = 255


@api("Grasshopper.Kernel")
class GH_Document(Object):
    FilePath: str
    RuntimeID: int
    escape_is_down = False

    @staticmethod
    def IsEscapeKeyDown() -> bool:
        return GH_Document.escape_is_down


_RUNTIME_IDS = itertools.count(1)


def opened_definition(file):
    return made(GH_Document, FilePath=file and str(file), RuntimeID=next(_RUNTIME_IDS))


@api("Grasshopper.Kernel", settable="Message")
class GH_Component(Object):
    InstanceGuid: Guid
    RunCount: int
    Message: str

    def AddRuntimeMessage(self, level: GH_RuntimeMessageLevel, text: str) -> None:
        self.messages.append((level.name, text))

    def OnPingDocument(self) -> GH_Document:
        return self.document
