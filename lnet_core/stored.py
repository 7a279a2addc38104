"""Opening stored values: the format's version first, and damage as an error of ours."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .errors import InputError

FORMAT_VERSION = 2
"""The newest that we read. docs/files.md says what version 2 adds."""


def version_for(shapes: list[dict[str, Any]], has_new_settings: bool = False) -> int:
    """The oldest format version that can hold a value with these stored shapes."""
    has_new_shapes = any("kind" in shape or "is_reversed" in shape for shape in shapes)
    return 2 if has_new_shapes or has_new_settings else 1


@contextmanager
def opening(data: dict[str, Any], what: str) -> Iterator[None]:
    try:
        if type(data["version"]) is not int or data["version"] < 1:
            raise ValueError(f"its format version is {data['version']!r}")
        if data["version"] > FORMAT_VERSION:
            raise InputError(
                f"The {what} was saved in format version {data['version']!r}, and this LNet reads up to version "
                f"{FORMAT_VERSION}. Install a newer LNet to open it."
            )
        yield
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The saved {what} is damaged ({error!r}). Save it again from its source.") from None
