"""The exceptions that LNet raises on purpose."""


class LNetError(Exception):
    """Base of all our errors. The message names the cause and the way out."""


class InputError(LNetError, ValueError):
    """A file, surface or setting that cannot be used."""


class NoValidNetError(LNetError):
    """The input is usable, but every attempt gave a net that failed its check."""


class Cancelled(LNetError):
    """Raised by a progress callback to stop the work."""
