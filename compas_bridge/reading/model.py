"""What a file offers to choose from: objects and their faces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from lnet_core.surface import Surface


@dataclass(frozen=True, eq=False)
class ModelObject:
    index: int
    """The position in the file's object table."""
    name: str = ""
    id: str = ""
    layer: str = ""
    """The layer's full path, with :: between its levels."""
    faces: tuple[Callable[[str], Surface], ...] = ()
    """Each reads one face and gives it a name. A block instance has those of all the objects that it places."""
    kind: str = "surface"
    advice: str = ""
    """Without faces: how to get a surface from this object."""
    placed: bool = True
    """False for the objects of a block's definition, which appear in the model only through its instances."""


@dataclass(frozen=True, eq=False)
class Face:
    owner: ModelObject
    index: int

    @property
    def label(self) -> str:
        place = f"object {self.owner.index}" + (f", face {self.index}" if len(self.owner.faces) > 1 else "")
        return f"{self.owner.name} ({place})" if self.owner.name else place

    @property
    def flags(self) -> str:
        """What chooses this face on the command line."""
        return f"--object {self.owner.index}" + (f" --face {self.index}" if len(self.owner.faces) > 1 else "")

    def read(self) -> Surface:
        return self.owner.faces[self.index](self.label)


@dataclass(frozen=True, eq=False)
class Model:
    path: str
    units: str
    objects: tuple[ModelObject, ...]
    layers: tuple[str, ...] = ()
