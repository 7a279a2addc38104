"""Text for a terminal. Our own words come out as ASCII, so they are the same under every code page."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Callable, TextIO

_SPELLINGS = str.maketrans(
    {
        **{"τ": "tau", "θ": "theta", "ρ": "rho", "ω": "omega", "°": " degrees", "²": "^2", "·": "*", "×": "x"},
        **{"−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "±": "+-", "…": "...", "→": "->"},
        **{"‘": "'", "’": "'", "“": '"', "”": '"'},
    }
)
_SYMBOL = re.compile(r"(?<![^\W\d])[τθρω](?![^\W\d])|[°²·×−–—≤≥±…→‘’“”]")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str, stream: TextIO | None = None) -> None:
    """Prints text. Letters of a name that the terminal lacks become escapes."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    text = _CONTROL.sub(" ", _SYMBOL.sub(lambda match: match[0].translate(_SPELLINGS), text))
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def say_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def complain(text: str) -> None:
    say(f"lnet: {text}", sys.stderr)


def table(rows: Sequence[Sequence[str]], left: Sequence[int] = ()) -> str:
    """Columns side by side: those numbered in left flush left, the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join(
        "  ".join(f"{cell:{'<' if k in left else '>'}{widths[k]}}" for k, cell in enumerate(row)).rstrip()
        for row in rows
    )


@contextmanager
def progress_bar(quiet: bool = False) -> Iterator[Callable[[str, float], None]]:
    """A progress callback that draws on stderr if that is a terminal, and leaves nothing behind."""
    if quiet:
        yield lambda stage, share: None
        return
    from tqdm import tqdm

    layout = "{desc:<20.20} {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1.0, bar_format=layout, ascii=True, leave=False, disable=None) as bar:

        def show(stage: str, share: float) -> None:
            if not bar.disable:
                share = min(max(share, 0.0), 1.0)
                if stage != bar.desc or abs(share - bar.n) >= 0.005:
                    bar.n = share
                    bar.set_description_str(stage)

        yield show
