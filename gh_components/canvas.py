"""What a component may ask of its surroundings while it is solved."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from compas_bridge.output.system import typed_path
from lnet_core.errors import InputError

from .progress import Progress
from .spec import Input, Results

if TYPE_CHECKING:
    from .host import Host

T = TypeVar("T")
_ITEMS_BETWEEN_POLLS = 200
"""So many panels cross to Rhino in about a tenth of a second."""


@dataclass
class Outcome:
    results: Results = field(default_factory=dict)
    messages: list[tuple[str, str]] = field(default_factory=list)
    """Each with its level: "remark", "warning" or "error"."""
    label: str = ""
    """Shown under the component."""


class Canvas:
    def __init__(self, host: Host, title: str, choices: Mapping[str, Input], taken_paths: set[Path]) -> None:
        """choices: the inputs of all components that take one of a few words.

        taken_paths: what this component has written so far in this solution.
        """
        self.host = host
        self.outcome = Outcome()
        self.progress = Progress(host, title)
        self._choices = choices
        self._taken_paths = taken_paths

    def remark(self, text: str) -> None:
        self.outcome.messages.append(("remark", text))

    def warn(self, *texts: str) -> None:
        self.outcome.messages += [("warning", self._in_canvas_words(text)) for text in texts]

    def fail(self, text: str) -> None:
        self.outcome.messages.append(("error", self._in_canvas_words(text)))

    def label(self, text: str) -> None:
        self.outcome.label = text

    def watched(self, items: Iterable[T], stage: str = "") -> Iterator[T]:
        """The items, for as long as nobody presses Escape."""
        count = len(items) if isinstance(items, Sized) else 0
        for number, item in enumerate(items):
            if not number % _ITEMS_BETWEEN_POLLS:
                self.progress(stage, number / count if count else 0.0)
            yield item

    def path(self, text: str) -> Path:
        """A path as typed or pasted. A relative one starts beside the definition, not in Rhino's own folder."""
        cleaned = text.strip().strip('"')
        if not cleaned.strip("'"):
            raise InputError("The path is empty. Type one into a panel.")
        path = typed_path(cleaned).expanduser()
        if path.is_absolute():
            return path
        saved_as = self.host.saved_as
        if saved_as is None:
            raise InputError(
                f"{path} would lie beside the definition, which has no file. Save it, or give a full path."
            )
        return Path(saved_as).parent / path

    def own_path(self, text: str) -> Path:
        """A path to write to, numbered if an earlier item of the same list has just used it."""
        path = self.path(text)
        if path in self._taken_paths:
            path = path.with_name(f"{path.stem}-{self.host.iteration}{path.suffix}")
        self._taken_paths.add(path)
        return path

    def _in_canvas_words(self, text: str) -> str:
        """The library names the command line's flags, and inputs have the same names."""

        def as_input(flag: re.Match[str]) -> str:
            name = flag[1].replace("-", "_")
            following = flag[2] or ""
            if name in self._choices and following.strip() in self._choices[name].choices:
                return f"{name} ={following}"
            starts_sentence = flag.string[: flag.start()].rstrip()[-1:] in ("", ".")
            return f"{'The' if starts_sentence else 'the'} input '{name}'{following}"

        return re.sub(r"(?<!\S)--([a-z][a-z-]*)( [a-z]+\b)?", as_input, text)
