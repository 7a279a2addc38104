"""Settings for a process that does one job and ends. The library leaves them alone, since it may share its process."""

from __future__ import annotations

import atexit
import ctypes
import gc
import sys
from importlib import import_module

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
"""Python's 700 has it search the modules of numpy and scipy for garbage hundreds of times as they are imported."""
_TRIM_THRESHOLD = -1
_MMAP_THRESHOLD = -3
"""The C library's numbers for two options of malloc."""
_KEPT_BYTES = 256 << 20
_LARGEST_REUSED_BYTES = 32 << 20
"""The most that the C library accepts."""


def tune_process() -> None:
    """Spends less time on managing memory, which is otherwise an eighth of a run."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # The system frees everything at once, so the last collection is not needed.
    atexit.register(gc.freeze)
    if sys.platform == "linux":
        _reuse_freed_memory()


def import_scipy() -> None:
    """Imports it before the library does so from deep within its own imports.

    Python 3.11 and later map and unmap memory for each call that crosses into a new block of their stack of frames.
    scipy makes very many calls as it is imported, and at an unlucky depth that takes up to half as long again.
    """
    for name in ("numpy", "scipy.sparse", "scipy.linalg", "scipy.special", "scipy.spatial"):
        import_module(name)


def _reuse_freed_memory() -> None:
    """By default a large array goes back to the system, and the next one must be mapped and cleared anew."""
    set_option = getattr(ctypes.CDLL(None), "mallopt", None)
    if set_option is not None:
        set_option(_TRIM_THRESHOLD, _KEPT_BYTES)
        set_option(_MMAP_THRESHOLD, _LARGEST_REUSED_BYTES)
