"""How many readers this machine can hold, by its memory and by its limit on open files."""

import sys
from contextlib import suppress

import psutil

_BYTES_PER_READER = 150e6  # Room for the studio at work. A chapter needs much less.
_MOST_READERS_BY_DEFAULT = 60
# A reader has six connections for files, a websocket, and five sockets to the kernel, behind which are more files.
_SOCKETS_PER_READER, _FILES_PER_READER = 12, 19
_READERS_SHARE = 0.75  # The rest is for the server itself, and for pages that hold no kernel.
_WINDOWS_SOCKETS = 512  # The most that `select()` watches there. Nothing can raise it.
_AMPLE_FILES = 4096  # What Jupyter's server asks for.


def _raise_file_limit(wanted: int) -> int:
    """Raise the limit on open files as far towards `wanted` as the system allows, and return what holds then."""
    import resource

    soft, hard = (sys.maxsize if one < 0 else one for one in resource.getrlimit(resource.RLIMIT_NOFILE))
    for limit in (min(wanted, hard), min(_AMPLE_FILES, hard)):  # macOS refuses much less than its hard limit.
        with suppress(ValueError, OSError):
            if limit > soft:
                resource.setrlimit(resource.RLIMIT_NOFILE, (limit, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
                return limit
    return soft


def make_room(readers: int | None) -> int:
    """Make room for so many readers, and return how many fit. Say so if they are fewer.

    None asks for as many as fit in half of the memory, up to a large class.
    """
    if readers is None:
        readers = int(max(4, min(_MOST_READERS_BY_DEFAULT, psutil.virtual_memory().total / 2 / _BYTES_PER_READER)))
    if sys.platform == "win32":
        limit, each = _WINDOWS_SOCKETS, _SOCKETS_PER_READER
        cause = f"Windows lets the server watch {limit} sockets"
    else:
        limit, each = _raise_file_limit(max(_AMPLE_FILES, 2 * readers * _FILES_PER_READER)), _FILES_PER_READER
        cause = f"This system lets the server open {limit:,} files (ulimit -n)"
    most = max(1, int(limit * _READERS_SHARE / each))
    if most < readers:
        print(f"{cause}, so it takes {most} readers at once, not {readers}.", flush=True)
    return min(most, readers)
