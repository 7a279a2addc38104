"""The only module that touches RhinoCommon and Grasshopper. It can be imported only inside Rhino."""

from __future__ import annotations

import json
import uuid
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, Callable

import Grasshopper
import numpy as np
import Rhino
import Rhino.UI
import System
import System.Drawing

from lnet_core.errors import InputError

from . import spec
from .exchange import Archived

# The newest archives that every rhino3dm we accept can read.
_ARCHIVE_VERSION = 7
_BAKED_BY = "lnet bake"
_NO_MODEL = "No Rhino model is open. Open one, and recompute."
_METER_IS_OURS = 1
"""Rhino's answer when it has made a progress meter. It has only one, which another plugin may hold."""


def from_rhino(value: Any) -> Any:
    """A copy of what arrived on a wire, in the form that components take."""
    if isinstance(value, System.Guid):
        value = _model().Objects.FindGeometry(value)
    if isinstance(value, (Rhino.Geometry.Point3d, Rhino.Geometry.Vector3d)):
        return np.array([value.X, value.Y, value.Z])
    if isinstance(value, Rhino.Geometry.Transform):
        return np.array([[getattr(value, f"M{row}{column}") for column in range(4)] for row in range(4)])
    if isinstance(value, Rhino.Geometry.BrepFace):
        # A face cannot be archived without the Brep that holds its trims.
        value = value.DuplicateFace(False)
    if isinstance(value, Rhino.Geometry.GeometryBase):
        options = Rhino.FileIO.SerializationOptions()
        options.RhinoVersion = _ARCHIVE_VERSION
        options.WriteUserData = options.WriteRenderMeshes = options.WriteAnalysisMeshes = False
        return Archived.of(json.loads(value.ToJSON(options)))
    return value


def to_rhino(kind: spec.Kind, value: Any) -> Any:
    """One item for a wire. Arrays must have become lists: .NET knows nothing of numpy's numbers."""
    geometry = Rhino.Geometry
    if kind in (spec.BREP, spec.CURVE, spec.MESH, spec.SHAPE):
        return Rhino.Runtime.CommonObject.FromBase64String(
            *value if isinstance(value, Archived) else Archived.of(value)
        )
    if kind == spec.POINT:
        return geometry.Point3d(*value)
    if kind == spec.LINE:
        return geometry.Line(*value[0], *value[1])
    if kind == spec.SPHERE:
        return geometry.Sphere(geometry.Point3d(*value[:3]), abs(value[3]))
    if kind == spec.PLANE:
        return geometry.Plane(geometry.Point3d(*value[0]), geometry.Vector3d(*value[1]))
    if kind == spec.FRAME:
        origin, x_axis, y_axis = value
        return geometry.Plane.CreateFromFrame(
            geometry.Point3d(*origin), geometry.Vector3d(*x_axis), geometry.Vector3d(*y_axis)
        )
    if kind == spec.COLOUR:
        return System.Drawing.Color.FromArgb(*map(int, value))
    return value


def data_tree(paths: Iterable[Sequence[int]], items: Iterable[Any]) -> Any:
    """Grasshopper's tree of items that are ready for a wire, given the path of each."""
    tree = Grasshopper.DataTree[System.Object]()
    for numbers, branch in groupby(zip(paths, items), itemgetter(0)):
        path = Grasshopper.Kernel.Data.GH_Path(numbers[0])
        for number in numbers[1:]:
            path = path.AppendElement(number)
        for _, item in branch:
            # Python.NET would pass a whole number on as a Python object, which Grasshopper cannot read.
            tree.Add(Grasshopper.Kernel.Types.GH_Integer(item) if type(item) is int else item, path)
    return tree


class Host:
    """The component that is being solved, and the documents around it.

    Its attributes and properties may be read in any thread. Its methods are for Rhino's own thread only.
    """

    def __init__(self, component: Any) -> None:
        definition = component.OnPingDocument()
        model = Rhino.RhinoDoc.ActiveDoc
        self._component = component
        self._definition_file: str = definition.FilePath or ""
        self._units = None if model is None else str(model.ModelUnitSystem)
        self._tolerance = None if model is None else model.ModelAbsoluteTolerance
        self._meter_text: str | None = None
        self.identity = str(component.InstanceGuid)
        self.opening: int = definition.RuntimeID
        """Differs each time that a definition is opened."""
        self.iteration: int = max(component.RunCount, 1)
        """Grasshopper solves a component once for each item of a list, counting from 1."""
        self.version = str(Rhino.RhinoApp.Version)
        self.saved_as: str | None = self._definition_file or (None if model is None else model.Path) or None
        """The file of the definition, or else of the Rhino model."""

    @property
    def units(self) -> str:
        if self._units is None:
            raise InputError(_NO_MODEL)
        return "None" if self._units in ("Unset", "CustomUnits") else self._units

    @property
    def tolerance(self) -> float:
        """The distance within which the model takes two edges to meet."""
        if self._tolerance is None:
            raise InputError(_NO_MODEL)
        return self._tolerance

    def say(self, level: str, text: str) -> None:
        """A balloon: grey for a "remark", orange for a "warning", red for an "error"."""
        levels = Grasshopper.Kernel.GH_RuntimeMessageLevel
        chosen = {"remark": levels.Remark, "warning": levels.Warning, "error": levels.Error}[level]
        self._component.AddRuntimeMessage(chosen, text)

    def label(self, text: str) -> None:
        self._component.Message = text

    def is_escape_down(self) -> bool:
        return Grasshopper.Kernel.GH_Document.IsEscapeKeyDown()

    def show_progress(self, text: str, share: float) -> None:
        """In Rhino's status bar, until `hide_progress`."""
        if text != self._meter_text:
            self.hide_progress()
            if Rhino.UI.StatusBar.ShowProgressMeter(0, 100, text, True, True) != _METER_IS_OURS:
                return
            self._meter_text = text
        Rhino.UI.StatusBar.UpdateProgressMeter(int(100 * share), True)

    def hide_progress(self) -> None:
        if self._meter_text is not None:
            Rhino.UI.StatusBar.HideProgressMeter()
            self._meter_text = None

    def active_packages(self) -> list[Path]:
        """The folder of each package that the package manager has in use."""
        return [Path(folder.FullName) for folder in Rhino.Runtime.HostUtils.GetActivePlugInVersionFolders()]

    def round_trip(self, archived: Archived) -> Archived | None:
        """The geometry after a visit to RhinoCommon; None if Rhino finds it invalid."""
        geometry = to_rhino(spec.BREP, archived)
        return from_rhino(geometry) if geometry is not None and geometry.IsValid else None

    def bake(
        self,
        objects: Sequence[Any],
        layers: dict[int, tuple[str, Any]],
        replace: bool,
        watched: Callable[[Iterable[Any], str], Iterable[Any]],
    ) -> list[Any]:
        """Adds rhino3dm file objects to the model as one step of undo, and gives their ids. It adds all or none.

        layers: the full path and RGB colour for each of their layer indices.
        watched: passes on the items of a named stage until the user stops it.
        """
        document = _model()
        shapes = [(to_rhino(spec.BREP, item.Geometry), item.Attributes) for item in watched(objects, "Breps")]
        earlier = self._baked(document) if replace else []
        added: list[Any] = []
        record = document.BeginUndoRecord("LNet Bake")
        try:
            indices = {own: _layer(document, path, colour) for own, (path, colour) in layers.items()}
            for shape, source in watched(shapes, "add"):
                added.append(_added(document, shape, self._attributes(source, indices)))
        except BaseException:
            _delete(document, added)
            raise
        else:
            _delete(document, earlier)
        finally:
            document.EndUndoRecord(record)
        document.Views.Redraw()
        return [each.Id for each in added]

    @cached_property
    def _signature(self) -> str:
        """Copies of a definition share their components' ids, and must not replace each other's objects."""
        return str(uuid.uuid5(uuid.UUID(self.identity), self._definition_file))

    def _baked(self, document: Any) -> list[Any]:
        settings = Rhino.DocObjects.ObjectEnumeratorSettings()
        settings.HiddenObjects = settings.LockedObjects = True
        return list(document.Objects.FindByUserString(_BAKED_BY, self._signature, False, False, True, settings) or ())

    def _attributes(self, source: Any, layers: dict[int, int]) -> Any:
        attributes = Rhino.DocObjects.ObjectAttributes()
        attributes.Name, attributes.LayerIndex = source.Name, layers[source.LayerIndex]
        if source.ColorSource.name == "ColorFromObject":
            attributes.ObjectColor = to_rhino(spec.COLOUR, source.ObjectColor[:3])
            attributes.ColorSource = Rhino.DocObjects.ObjectColorSource.ColorFromObject
        for key, text in (*source.GetUserStrings(), (_BAKED_BY, self._signature)):
            attributes.SetUserString(key, text)
        return attributes


def _model() -> Any:
    document = Rhino.RhinoDoc.ActiveDoc
    if document is None:
        raise InputError(_NO_MODEL)
    return document


def _layer(document: Any, path: str, colour: Any) -> int:
    """The layer's index. One that exists keeps the colour that the user gave it."""
    index = document.Layers.FindByFullPath(path, -1)
    if index < 0:
        index = document.Layers.AddPath(path, to_rhino(spec.COLOUR, colour))
    if index < 0:
        raise InputError(f"Rhino cannot make the layer '{path}', so nothing was baked. Give 'layer' a plainer name.")
    return index


def _added(document: Any, shape: Any, attributes: Any) -> Any:
    """The new object. Rhino raises no error when it refuses one, but gives an id that nothing has."""
    added = None if shape is None else document.Objects.FindId(document.Objects.Add(shape, attributes))
    if added is None:
        raise InputError(
            f"Rhino refused {attributes.Name}, so nothing was baked or replaced. "
            "Change the number of spheres a little, or place Self-test on the canvas."
        )
    return added


def _delete(document: Any, objects: list[Any]) -> None:
    """Hidden and locked ones too."""
    for each in objects:
        document.Objects.Delete(each, True, True)
