"""A net as one file of COMPAS JSON."""

from __future__ import annotations

import json
import os
import uuid
from pathlib import Path
from typing import Any

from lnet_core.errors import InputError
from lnet_core.net import LNet
from lnet_core.units import millimetres_per

from .output.system import patiently
from .output.transaction import flush, plain_errors, recover
from .reading.text import PathLike, compas_class, looks_like_json, parse_json, read_text, unwrapped


def save_net(net: LNet, path: PathLike) -> None:
    """Writes the whole file or nothing. It replaces an earlier saved net, but no other kind of file."""
    if not isinstance(net, LNet):
        raise InputError(f"Only an L-net can be saved, not a {type(net).__name__}. Give the net first, then the path.")
    file = Path(os.path.realpath(path))
    with plain_errors(file):
        if file.is_dir():
            raise InputError(f"{path} is a folder. Add a file name, such as lnet.json.")
        if file.exists() and file.stat().st_size and not _holds_a_net(file):
            raise InputError(f"{path} exists and is not a saved net. Choose another name.")
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_name(f".{uuid.uuid4().hex}.part")
        try:
            write_net(draft, net)
            flush(draft)
            patiently(os.replace, draft, file)
        finally:
            draft.unlink(missing_ok=True)


def write_net(file: Path, net: LNet) -> None:
    """Without COMPAS's random guid, so that the same net gives the same bytes."""
    document = {"dtype": net.__dtype__, "data": net.__data__}
    if net.name != type(net).__name__:
        document["name"] = net.name
    file.write_bytes(json.dumps(document, separators=(",", ":"), default=lambda number: number.tolist()).encode())


def load_net(path: PathLike) -> LNet:
    """A net from `save_net`, `lnet run` or `compas.json_dump`. Nothing that the file names is imported or run."""
    recover(Path(path).parent)
    document = _document(path)
    if compas_class(document) != "LNet":
        raise InputError(f"{path} is not a saved net. Give the lnet.json that `lnet run` or Save wrote.")
    try:
        net = LNet.__from_data__(document["data"])
        millimetres_per(net.units)
        if not all(isinstance(surface.name, str) for surface in net.surfaces):
            raise InputError("A surface's name is not text. Save the net again from its source.")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return net.replaced(name=document["name"]) if isinstance(document.get("name"), str) else net


def _document(path: PathLike) -> Any:
    text = read_text(path)
    return unwrapped(parse_json(text, path)) if looks_like_json(text) else None


def _holds_a_net(file: Path) -> bool:
    try:
        return compas_class(_document(file)) == "LNet"
    except InputError:
        return False
