"""Check what a dataset's chunks unpack to. HDF5 itself inflates a chunk to any length, whatever its stated size."""

import math
import zlib
from typing import Any

import numpy as np
from h5py import h5z

from ... import limits
from ...errors import InputError

# Any other filter would make HDF5 search the disk for a plug-in, and run it.
FILTERS = {h5z.FILTER_DEFLATE, h5z.FILTER_SHUFFLE, h5z.FILTER_FLETCHER32, h5z.FILTER_LZF}
_PACKERS = {h5z.FILTER_DEFLATE, h5z.FILTER_LZF}
_PADDING = 8  # Chunks overhang a dataset's edges, so together they may be some times larger than it is.
_CHECKSUM_BYTES = 4

Filter = tuple[int, int, tuple[int, ...], bytes]  # Its code, flags, settings and name.


def filters_of(dataset: Any) -> list[Filter]:
    """Return the filters in the order in which they were applied."""
    settings = dataset.id.get_create_plist()
    return [settings.get_filter(index) for index in range(settings.get_nfilters())]


def _lzf_size(packed: bytes, most_bytes: int) -> int:
    """Add up an LZF stream's runs. A first byte below 32 counts literal bytes; else its top three bits count a copy."""
    position = size = 0
    while position < len(packed) - 1 and size <= most_bytes:
        first = packed[position]
        if first < 32:
            size, position = size + first + 1, position + first + 2
        elif first < 224:
            size, position = size + (first >> 5) + 2, position + 2
        else:
            size, position = size + packed[position + 1] + 9, position + 3
    return size


def _unshuffled(data: bytes, item_bytes: int) -> bytes:
    whole = len(data) - len(data) % item_bytes
    return np.frombuffer(data, np.uint8, whole).reshape(item_bytes, -1).T.tobytes() + data[whole:]


def _has_stated_size(data: bytes, filters: list[Filter], chunk_bytes: int) -> bool:
    """Undo the filters, last first, as far as the innermost packer, and never past the chunk's size."""
    while any(code in _PACKERS for code, *_ in filters):
        *filters, (code, _, settings, _) = filters
        is_packed_twice = any(inner in _PACKERS for inner, *_ in filters)
        size = chunk_bytes + _CHECKSUM_BYTES * sum(inner == h5z.FILTER_FLETCHER32 for inner, *_ in filters)
        if code == h5z.FILTER_FLETCHER32:
            data = data[:-_CHECKSUM_BYTES]
        elif code == h5z.FILTER_SHUFFLE:
            data = _unshuffled(data, settings[0])
        elif code == h5z.FILTER_LZF:
            return not is_packed_twice and _lzf_size(data, size) == size  # What lies under LZF is not seen here.
        elif not is_packed_twice:
            return len(zlib.decompressobj().decompress(data, size + 1)) == size
        elif len(data := zlib.decompressobj().decompress(data, 2 * size + 65)) > 2 * size + 64:
            return False
    return True


def require_bounded_chunks(dataset: Any) -> None:
    """Refuse a packed dataset whose chunks do not unpack to their stated size, or go far over the size limit."""
    filters = filters_of(dataset)
    if not any(code in _PACKERS for code, *_ in filters):
        return
    name, chunk_bytes = dataset.name.lstrip("/"), math.prod(dataset.chunks) * dataset.id.get_type().get_size()
    if dataset.id.get_num_chunks() * chunk_bytes > _PADDING * limits.DATA_FILE_BYTES:
        raise InputError(f"{name!r} is stored in chunks that are together far over the size limit.")

    def check(chunk: Any) -> None:
        used = [one for index, one in enumerate(filters) if not chunk.filter_mask >> index & 1]
        if chunk.size > limits.DATA_FILE_BYTES or not _has_stated_size(
            dataset.id.read_direct_chunk(chunk.chunk_offset)[1], used, chunk_bytes
        ):
            raise InputError(f"{name!r} is damaged: a chunk does not unpack to its stated {chunk_bytes:,} bytes.")

    dataset.id.chunk_iter(check)
