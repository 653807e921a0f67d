"""Tell a catalogue's form from its contents, and read it."""

import re

from .. import limits
from ..errors import InputError, brief
from ..files.disk import PathLike, decode, naming, read_bytes, require_size
from .catalogue import Catalogue
from .elements import ElementSet
from .omm_json import read_json
from .omm_text import header_delimiter, read_csv, read_kvn
from .tle import is_element_line, read_tle

_HEADER_LINES = 200
_HEAD_BYTES = 2**15
_TELLTALE = re.compile(r"(?i)mean[-_ ]?anomaly|CCSDS_OMM_VERS|1\W{1,6}[A-Z]?\d{1,5}[UCS]\W.{0,12}\d{3}\.\d{8}\W")
_ARCHIVE_MARKS = (b"\x1f\x8b", b"PK\x03\x04", b"BZh9", b"\xfd7zXZ")
_KVN_LINE = re.compile(r"\s*(CCSDS_OMM_VERS|OBJECT_NAME|EPOCH|MEAN_MOTION)\s*=", re.IGNORECASE)


def _read_any_form(text: str) -> list[ElementSet]:
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{"])', text):
        return read_json(text)
    if re.match(r"\s*<(!doctype html|html)", text, re.IGNORECASE):
        raise InputError("this is a web page. Save the catalogue itself, as plain text.")
    if re.match(r"\s*<([?!]|(\w+:)?(ndm|omm)\b)", text, re.IGNORECASE):
        from .omm_xml import read_xml  # The XML parser is slow to import.

        return read_xml(text)
    for row, line in enumerate(text.split("\n", _HEADER_LINES)[:_HEADER_LINES], 1):
        if _KVN_LINE.match(line):
            return read_kvn(text)
        if line.lstrip().startswith(("#", "COMMENT")):
            continue
        if delimiter := header_delimiter(line):
            return read_csv(text, row, delimiter)
        if is_element_line(line):
            return read_tle(text)
    return []


def is_catalogue(data: bytes) -> bool:
    """Whether a file was meant as a catalogue, rather than as a scenario, a channel or a result. It may be damaged."""
    head = data[:_HEAD_BYTES].replace(b"\0", b"").decode("latin-1")  # Enough to find ASCII in any Unicode encoding.
    return bool(_TELLTALE.search(head))


def parse_catalogue(data: bytes, name: PathLike) -> Catalogue:
    """Read a catalogue from a file's contents, such as an upload. `name` is for messages."""
    with naming(name):
        require_size(len(data), limits.CATALOGUE_FILE_BYTES)
        if data.startswith(_ARCHIVE_MARKS):
            raise InputError("this is an archive or a workbook. Unpack it, or save the sheet as CSV.")
        text = decode(data).replace("\ufeff", "")  # Files that were joined keep their byte-order marks.
        if not text.strip():
            raise InputError("the file is empty.")
        if not (entries := _read_any_form(text)):
            raise InputError(
                "found no element sets. A catalogue is TLE, or OMM as JSON, CSV, XML or KVN; "
                f"this file starts with {brief(text.lstrip()[:100])}."
            )
        return Catalogue(entries)


def load_catalogue(path: PathLike) -> Catalogue:
    """Read an orbit catalogue: TLE with or without names, or OMM as JSON, CSV, XML or KVN.

    The form is told from the contents. A damaged entry raises `InputError` with its line, because a satellite that
    was skipped would be a warden that the design ignores.
    """
    return parse_catalogue(read_bytes(path, limits.CATALOGUE_FILE_BYTES), path)
