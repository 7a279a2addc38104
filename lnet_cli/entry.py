"""From the words of a command to its exit code."""

from __future__ import annotations

import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from .console import complain
from .parser import build_parser
from .process import import_scipy, tune_process

NO_VALID_NET, UNUSABLE_INPUT, INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Runs `lnet` with these words, or those of the process, and gives its exit code."""
    try:
        args = build_parser().parse_args((sys.argv[1:] if argv is None else argv) or ["--help"])
    except SystemExit as stop:
        return int(stop.code or 0)
    if argv is None:
        tune_process()
    try:
        with _termination_as_interrupt():
            code = _perform(args)
            sys.stdout.flush()
            return code
    except KeyboardInterrupt:
        complain("Stopped. No results were left half written.")
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _perform(args: Namespace) -> int:
    import_scipy()
    from lnet_core.errors import InputError, LNetError

    module, function = args.perform.split(":")
    try:
        with warnings.catch_warnings():
            if not args.debug:
                warnings.simplefilter("ignore")
            return getattr(import_module(f".{module}", __package__), function)(args) or 0
    except Exception as error:
        if args.debug or isinstance(error, BrokenPipeError):
            raise
        if isinstance(error, LNetError):
            complain(str(error))
        elif isinstance(error, MemoryError):
            complain("Out of memory. Ask for fewer --spheres, or for fewer --files.")
        else:
            complain(
                f"LNet met a fault of its own ({type(error).__name__}: {error}). Earlier results are "
                "unchanged. Other settings may get past it; --debug shows where it happened, for a bug report."
            )
        return UNUSABLE_INPUT if isinstance(error, InputError) else NO_VALID_NET


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """Lets a plain `kill` clean up as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier or signal.SIG_DFL)
