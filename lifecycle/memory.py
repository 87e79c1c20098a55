"""Refusing work that cannot fit in memory, before it starts."""

import os
from contextlib import suppress
from pathlib import Path

from lifecycle.errors import InputError

_ASSUMED_BYTES = 16 * 2**30


def _machine_bytes() -> int:
    total = _ASSUMED_BYTES
    with suppress(AttributeError, ValueError, OSError):
        total = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    # A container may be allowed less than its host has.
    with suppress(ValueError, OSError):
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return total


def require_memory(needed: float, what: str, fix: str) -> None:
    """Raise an `InputError` if `needed` bytes are more than four fifths of the machine's."""
    total = _machine_bytes()
    if needed > 0.8 * total:
        raise InputError(
            f"{what} would need about {needed / 2**30:,.0f} GB of memory, and this machine has "
            f"{total / 2**30:,.0f} GB. {fix}"
        )
