"""The exceptions that LNet raises on purpose, and a help for their wording."""

from collections.abc import Sequence


class LNetError(Exception):
    """Base of all our errors. The message names the cause and the way out."""


class InputError(LNetError, ValueError):
    """A file, surface or setting that cannot be used."""


class NoValidNetError(LNetError):
    """The input is usable, but every attempt gave a net that failed its check."""


class Cancelled(LNetError):
    """Raised by a progress callback to stop the work."""


def some_of(names: Sequence[str], most: int = 6) -> str:
    """The first few names and the number of the others, for a message."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
