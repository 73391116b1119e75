"""Errors whose message is meant for the user, as one line without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class SkycacheError(Exception):
    """The base of every error that skycache raises on purpose."""


class InputError(SkycacheError):
    """A file, setting or argument is wrong. The message says which."""


class UnknownNameError(InputError):
    """A user, content or workload that does not exist was asked for."""


class BusyError(SkycacheError):
    """A stated limit on work in progress has been reached; later it may do."""


class MachineError(SkycacheError):
    """This machine lacks something, or a part of the emulation broke."""


class PolicyError(SkycacheError):
    """A policy raised an exception or broke a constraint."""


def suggestion(given: object, known: Iterable[str]) -> str:
    """The nearest of the known names, or all of them if none is near."""
    names = list(known)
    if near := get_close_matches(str(given).lower(), names, n=1):
        return f"did you mean {near[0]!r}?"
    return f"choose from {', '.join(names)}" if names else "it takes none"
