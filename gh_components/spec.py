"""What a component is: the one source of its user object, its behaviour on the canvas and its reference."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Callable

Results = dict[str, Any]
"""Values by the name of their output."""

SECTIONS = CHAIN, STUDY, FABRICATION, FILES = ("1 Chain", "2 Study", "3 Fabrication", "4 Files")
VALUE_LISTS = "5 Choices"


@dataclass(frozen=True)
class Kind:
    """What a wire carries. Components see points and vectors as arrays, and other geometry as `Archived`."""

    label: str
    ours: type | None = None
    """For a value of the library: its class."""
    source: str = ""
    """And the component that makes it."""


NUMBER, INTEGER, TEXT, SWITCH = Kind("number"), Kind("integer"), Kind("text"), Kind("boolean")
LENGTH = Kind("length")
"""A number in the model's units, or a text such as 12mm. Components see the number."""
CELL = Kind("number or text")
PRESS = Kind("button")
"""The component acts once each time this turns from false to true, and keeps its outputs until the next time."""
POINT, VECTOR, CURVE, BREP, MESH = Kind("point"), Kind("vector"), Kind("curve"), Kind("Brep"), Kind("mesh")
SHAPE = Kind("Brep, mesh or SubD")
TRANSFORM = Kind("transform")
"""Taken as a matrix (4, 4)."""
LINE, SPHERE, PLANE, COLOUR = Kind("line"), Kind("sphere"), Kind("plane"), Kind("colour")
"""Given as rows: two points; centre and radius; origin and normal; RGB bytes."""
FRAME = Kind("frame")
"""Given as rows: origin, x axis and y axis. On the canvas it is a plane."""


@dataclass(frozen=True)
class Input:
    name: str
    kind: Kind
    description: str
    default: Any = None
    """What the library takes if the input is empty or missing. Stored definitions rely on it, so it never changes."""
    many: bool = False
    """Whether it takes a whole list at once."""
    choices: tuple[str, ...] = ()
    """The words of which it takes one. They become a value list in the ribbon and in the examples."""
    new_default: str | float | None = None
    """Replaces the default in components that are placed from now on. Their scripts hold it, so it stays with them."""

    @property
    def shown_default(self) -> Any:
        """What a newly placed component takes if the input is empty."""
        return self.default if self.new_default is None else self.new_default


@dataclass(frozen=True)
class Output:
    name: str
    kind: Kind
    description: str
    many: bool = False
    hidden: bool = False
    """Kept out of the viewport until the user asks, because it would cover what matters more."""
    tree: str = ""
    """If it is given as a `Tree`, what the numbers of its paths mean, such as {net;zone;row}."""


@dataclass(frozen=True)
class Component:
    key: str
    """How stored definitions call it, so it never changes."""
    title: str
    section: str
    description: str
    inputs: tuple[Input, ...]
    """Only the first must be wired, unless it has a default."""
    outputs: tuple[Output, ...]
    solve: Callable[..., Results]
    """Takes the `Canvas` and the inputs by name."""
    calls_rhino: bool = False
    """Whether `solve` calls methods of the host, and so must run in Rhino's own thread."""

    @property
    def button(self) -> str | None:
        """The name of the input that makes it act."""
        return next((port.name for port in self.inputs if port.kind == PRESS), None)

    @property
    def sides(self) -> tuple[Sequence[Input | Output], Sequence[Input | Output]]:
        return self.inputs, self.outputs


def component(
    title: str, section: str, *ports: Input | Output, calls_rhino: bool = False
) -> Callable[[Callable[..., Results]], Component]:
    """Makes a component of a function, whose docstring describes it."""

    def described(solve: Callable[..., Results]) -> Component:
        inputs = tuple(port for port in ports if isinstance(port, Input))
        outputs = tuple(port for port in ports if isinstance(port, Output))
        description = " ".join(str(solve.__doc__).split())
        return Component(solve.__name__, title, section, description, inputs, outputs, solve, calls_rhino)

    return described


def names_of(ports: Sequence[Input | Output]) -> list[str]:
    return [port.name for port in ports]
