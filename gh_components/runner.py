"""The habits that all components share. Every stored definition calls `run`, so its signature must last."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from lnet_core.errors import Cancelled, InputError, LNetError
from lnet_core.lengths import parse_length, parse_lengths

from .canvas import Canvas, Outcome
from .components import CHOICES, COMPONENTS
from .host import Host, data_tree, from_rhino, to_rhino
from .spec import LENGTH, PRESS, Component, Input, Output, names_of


@dataclass
class _Memory:
    """What a component with a button keeps between solutions."""

    was_down: list[bool] = field(default_factory=list)
    """The button at each iteration of the solution before this one."""
    is_down: list[bool] = field(default_factory=list)
    """And at those of this solution so far."""
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    """By iteration."""
    taken_paths: set[Path] = field(default_factory=set)

    def start_solution(self) -> None:
        self.was_down = self.is_down
        self.is_down = []
        self.taken_paths.clear()

    def is_pressed(self, is_down: bool) -> bool:
        """Notes the button at the next iteration, and tells whether it has just gone down."""
        # Grasshopper repeats a list's last item, and a toggle that was saved switched on has not been pressed.
        was_down = self.was_down[min(len(self.is_down), len(self.was_down) - 1)] if self.was_down else True
        self.is_down.append(is_down)
        return is_down and not was_down


# A component keeps its id when its definition is opened again, so the key names the open document too.
_MEMORIES: defaultdict[tuple[int, str], _Memory] = defaultdict(_Memory)


def run(owner: Any, key: str, outputs: Sequence[str], /, **inputs: Any) -> list[Any]:
    """Solves the component of this key for Grasshopper's `owner`, and gives the values of the named outputs."""
    host, component = Host(owner), COMPONENTS.get(key)
    if component is None or set(inputs) - set(names_of(component.inputs)):
        outcome = Outcome(
            messages=[("error", "This component is newer than the LNet library. Install the newer LNet.")]
        )
    elif component.button:
        outcome = _once_per_press(component, component.button, host, inputs)
    else:
        outcome = _solved(component, host, inputs, set())
    for level, text in dict.fromkeys(outcome.messages):
        host.say(level, text)
    host.label(outcome.label)
    return [outcome.results.get(name) for name in outputs]


def _once_per_press(component: Component, button: str, host: Host, inputs: dict[str, Any]) -> Outcome:
    memory = _MEMORIES[host.opening, host.identity]
    is_down = bool(inputs.get(button))
    if host.iteration == 1:
        memory.start_solution()
    if memory.is_pressed(is_down):
        # A button springs back at once, and what it did should stay to be read.
        memory.outcomes[host.iteration] = _solved(component, host, inputs, memory.taken_paths)
        return memory.outcomes[host.iteration]
    idle = _solved(component, host, inputs, memory.taken_paths, check_only=True)
    if idle.messages:
        return idle
    hint = f"Switch '{button}' off and on again." if is_down else f"Waiting for a press of a button on '{button}'."
    return memory.outcomes.get(host.iteration, Outcome(messages=[("remark", hint)]))


def _solved(
    component: Component, host: Host, inputs: dict[str, Any], taken_paths: set[Path], check_only: bool = False
) -> Outcome:
    canvas = Canvas(host, component.title, CHOICES, taken_paths)
    try:
        values = {p.name: _taken(p, inputs.get(p.name), host) for p in component.inputs if p.kind != PRESS}
        missing = [port for port in component.inputs[:1] if _is_empty(values[port.name])]
        for port in missing:
            origin = f" from {port.kind.source}" if port.kind.source else ""
            canvas.warn(f"The input '{port.name}' is empty. Wire a {port.kind.label}{origin} to it.")
        if not missing and not check_only:
            solve = partial(component.solve, canvas, **values)
            # What writes to the disk or the model must not go on behind the user's back after Escape.
            results = solve() if component.button or component.calls_rhino else canvas.progress.awaited(solve)
            canvas.outcome.results = {p.name: _given(p, results.get(p.name), canvas) for p in component.outputs}
    except Cancelled as stop:
        # The stopped work may still add to the canvas's outcome.
        return Outcome(messages=[("warning", str(stop))])
    except LNetError as error:
        canvas.fail(str(error))
    except MemoryError:
        canvas.fail("The computer ran out of memory. Ask for fewer spheres.")
    except Exception as error:
        canvas.fail(
            f"LNet met a fault of its own ({type(error).__name__}: {error}). "
            "Place Self-test on the canvas, and report this message with its lines."
        )
    finally:
        host.hide_progress()
    return canvas.outcome


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, list) and not value)


def _taken(port: Input, value: Any, host: Host) -> Any:
    wired = value if port.many and value is not None else [value]
    items = [_checked(port, from_rhino(item)) for item in wired if item is not None]
    if port.kind == LENGTH:
        items = [length for item in items for length in _lengths(port, item, host)]
    if port.many:
        return items
    return items[0] if items else port.default


def _lengths(port: Input, item: Any, host: Host) -> Sequence[float]:
    """In the model's units. An empty panel gives none, and one for a list may have several lines, or 3x1.5m."""
    if isinstance(item, (int, float)) and not isinstance(item, bool):
        return [float(item)]
    if not isinstance(item, str):
        raise InputError(f"The input '{port.name}' needs a length. Wire a number, or a text such as 12mm.")
    lines = [line for line in item.splitlines() if line.strip()]
    try:
        return parse_lengths(lines, host.units) if port.many or not lines else [parse_length(item, host.units)]
    except InputError as error:
        raise InputError(f"The input '{port.name}': {error}") from None


def _checked(port: Input, value: Any) -> Any:
    kind = port.kind
    if kind.ours is not None and not isinstance(value, kind.ours):
        raise InputError(
            f"The input '{port.name}' needs a {kind.label} and got something else. Wire {kind.source} to it."
        )
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"The input '{port.name}' is {value}. Give it a finite number.")
    return value


def _given(port: Output, value: Any, canvas: Canvas) -> Any:
    if value is None:
        return None
    if port.tree:
        paths = np.insert(value.paths, 0, canvas.host.iteration - 1, axis=1)
        return data_tree(paths.tolist(), _items(port, value.items, canvas))
    return list(_items(port, value, canvas)) if port.many else to_rhino(port.kind, _plain(value))


def _items(port: Output, items: Any, canvas: Canvas) -> Iterator[Any]:
    for item in canvas.watched(_plain(items), port.name):
        yield None if item is None else to_rhino(port.kind, item)


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, (np.ndarray, np.generic)) else value
