"""The one place where files become bytes, text and JSON values."""

from __future__ import annotations

import codecs
import json
import os
import re
from pathlib import Path
from typing import Any, Union

import numpy as np

from lnet_core.errors import InputError

from . import limits

PathLike = Union[str, "os.PathLike[str]"]

# UTF-32 comes first: its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_RHINO_SIGNATURE = b"3D Geometry File Format "


def read_bytes(path: PathLike, limit: int, count: int = -1) -> bytes:
    """The first count bytes, or all, of a regular file of at most limit bytes."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{file} is a folder. Name a file in it.")
        size = file.stat().st_size
        if not file.is_file():
            raise InputError(f"{file} is a pipe or a device. Save its contents as a file.")
        if size > limit:
            raise InputError(
                f"{file} has {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB. "
                "Export only what you need to a file of its own."
            )
        if not size:
            raise InputError(f"{file} is empty. Save or copy it again.")
        with file.open("rb") as stream:
            return stream.read(count)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"There is no file {file}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{file} cannot be read ({error.strerror}). Close it elsewhere, or copy it.") from None


def is_rhino_file(path: PathLike) -> bool:
    """By its content or its name, so that a renamed model opens and a damaged one is called so."""
    start = read_bytes(path, limits.MAX_RHINO_BYTES, len(_RHINO_SIGNATURE))
    return start == _RHINO_SIGNATURE or Path(path).suffix.lower() == ".3dm"


def decode(content: bytes) -> str:
    """Text with plain line ends, from UTF-8, UTF-16 or UTF-32, with or without a mark.

    Bytes of an old code page become U+FFFD. That spoils only names and comments: our numbers and keys are ASCII.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None:
        even, odd = content[0:64:2].count(0), content[1:64:2].count(0)
        wide = max(even, odd) > len(content[:64]) // 4
        encoding = "utf-8" if not wide else "utf-16-le" if odd > even else "utf-16-be"
    text = content.decode(encoding, errors="replace")
    return text.replace("\ufeff", "").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: PathLike) -> str:
    return decode(read_bytes(path, limits.MAX_TEXT_BYTES))


def looks_like_json(text: str) -> bool:
    """Also behind a comment or a code fence, so that the refusal is that of bad JSON and names the line."""
    return re.match(r"\s*([{\[]|//|/\*|```json)", text) is not None


def parse_json(text: str, path: PathLike) -> Any:
    """Plain values only: nothing that the text names is imported or run."""
    if _depth(text) > limits.MAX_JSON_DEPTH:
        raise InputError(f"{path} nests more than {limits.MAX_JSON_DEPTH} levels deep. It is not a file for LNet.")
    try:
        return json.loads(text, parse_int=_whole_number)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path} is cut short or is not valid JSON: {error.msg.lower()} at line {error.lineno}, "
            f"column {error.colno}. Mend it there, or save it again from its source."
        ) from None


def _whole_number(digits: str) -> int | float:
    # Python takes quadratic time over a very long integer, or refuses it.
    return int(digits) if len(digits) < 20 else float(digits)


def _depth(text: str) -> int:
    unescaped = text.replace("\\\\", "").replace('\\"', "").encode("ascii", "ignore")
    marks = np.frombuffer(unescaped.translate(None, bytes(set(range(128)) - set(b'"[]{}'))), np.uint8)
    marks = marks[~np.logical_xor.accumulate(marks == ord('"'))]
    steps = np.isin(marks, list(b"[{")).view(np.int8) - np.isin(marks, list(b"]}")).view(np.int8)
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))


def compas_class(document: Any) -> str | None:
    """The name of the class that a COMPAS JSON value claims to be."""
    if isinstance(document, dict) and isinstance(document.get("dtype"), str) and "data" in document:
        return document["dtype"].rpartition("/")[2]
    return None


def unwrapped(document: Any) -> Any:
    """The value within the wrapper that `compas.json_dump(..., meta=True)` puts around it."""
    wrapped = isinstance(document, dict) and "dtype" not in document and "data" in document and "meta" in document
    return document["data"] if wrapped else document
