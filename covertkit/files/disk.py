"""Bytes in and out: size limits, text encodings, atomic writes, and errors that name the file."""

import codecs
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError, brief

FORMAT = 3  # The layout of every file that covertkit writes. It reads the earlier ones too.
PathLike = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


@contextmanager
def naming(name: PathLike) -> Iterator[None]:
    """Put a file's name in front of any input or system error inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}.") from None


def require_size(size_bytes: int, limit_bytes: int) -> None:
    """Refuse a file that is too large."""
    if size_bytes > limit_bytes:
        raise InputError(f"the file has {size_bytes:,} bytes; the limit is {limit_bytes:,}.")


def require_format(number: object) -> int:
    """Return a file's format number, unless a later release wrote the file."""
    text = str(number).strip().removesuffix(".0")
    if text not in map(str, range(1, FORMAT + 1)):
        advice = " Upgrade it." if text.isdigit() and text != "0" else ""
        raise InputError(f"format is {brief(number)}, and this covertkit reads formats 1 to {FORMAT}.{advice}")
    return int(text)


def require_path(path: object) -> None:
    """Refuse anything but a file's name, as when arguments are swapped."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the first argument must be the file's path; got {type(path).__name__}.")
    if not str(path) or "\0" in str(path):
        raise InputError(f"{brief(path)} is not a file's name.")


def _refuse_folder(path: PathLike) -> None:
    with naming(path):
        if Path(path).is_dir():
            raise InputError("this is a folder; give a file name.")


def read_bytes(path: PathLike, limit_bytes: int) -> bytes:
    """Read a file, unless it is over the limit."""
    require_path(path)
    _refuse_folder(path)  # Windows would say that permission is denied.
    with naming(path), Path(path).open("rb") as file:
        size_bytes = os.fstat(file.fileno()).st_size
        require_size(size_bytes, limit_bytes)
        data = file.read(size_bytes or limit_bytes + 1)  # A pipe reports no size.
        require_size(len(data), limit_bytes)
        return data


def decode(data: bytes) -> str:
    """Decode text saved as UTF-8, UTF-16, UTF-32 or a Windows code page, with any line ending.

    The code page need not be known. Outside comments only ×, ° and dashes mean anything, and a byte that is taken
    for another character makes its value unreadable rather than different.
    """
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"the file starts as {encoding.upper()} text but is damaged or cut short.") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def require_writable(path: PathLike) -> None:
    """Refuse a destination that cannot be a file, before any long work is done for it."""
    require_path(path)
    _refuse_folder(path)
    with naming(path):
        if not _target(path).parent.is_dir():
            raise InputError("its folder does not exist.")


def _target(path: PathLike) -> Path:
    """Return the file that a write to this path replaces."""
    return Path(os.path.realpath(path))


def require_distinct(output: PathLike, inputs: Mapping[str, PathLike | None]) -> None:
    """Refuse an output that is one of the inputs, by any spelling or link. `inputs` maps what each is to its path."""
    for role, path in inputs.items():
        with suppress(OSError):  # A file that does not exist cannot be replaced.
            if path and _target(output).samefile(path):
                raise InputError(
                    f"{output}: writing it would replace the {role}, which this command reads. "
                    "Write to another name, and rename that file afterwards if you wish."
                )


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one whole."""
    require_writable(path)
    target = _target(path)
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    with naming(path):
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
