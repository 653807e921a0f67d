"""Tell a catalogue's form from its contents, and read it."""

import codecs
import re
from contextlib import suppress

from .. import limits
from ..errors import InputError, brief
from ..files.disk import PathLike, decode, naming, read_bytes, require_size
from .catalogue import Catalogue
from .elements import ElementSet
from .omm_json import read_json
from .omm_text import header_delimiter, read_csv, read_kvn
from .tle import is_element_line, read_tle
from .unread import Unread

_HEADER_LINES = 200
_HEAD_BYTES = 2**15
_TELLTALE = re.compile(r"(?i)mean[-_ ]?anomaly|CCSDS_OMM_VERS|1\W{1,6}[A-Z]?\d{1,5}[UCS]\W.{0,12}\d{3}\.\d{8}\W")
_ARCHIVE_MARKS = (b"\x1f\x8b", b"PK\x03\x04", b"BZh9", b"\xfd7zXZ")
_KVN_LINE = re.compile(r"\s*(CCSDS_OMM_VERS|OBJECT_NAME|EPOCH|MEAN_MOTION|TLE1)\s*=", re.IGNORECASE)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")


def _is_utf_8(data: bytes) -> bool:
    with suppress(UnicodeDecodeError):
        data.decode()
        return True
    return False


def _decode(data: bytes) -> tuple[str, str]:
    """Return the text, and a sentence about its encoding if that had to be guessed."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in data[:2]:
        return decode(data), ""
    is_utf_8, guess = _is_utf_8(data), ""
    if declared := _DECLARED_ENCODING.match(data):
        with suppress(LookupError, UnicodeError):
            encoding = codecs.lookup(declared[1].decode()).name
            # An editor that saves as UTF-8 leaves the declaration as it was, and other text is hardly ever valid UTF-8.
            if is_utf_8 and not data.isascii() and encoding != "utf-8":
                guess = f"The file declares {declared[1].decode()}, but its bytes suit UTF-8, and were read as that."
            elif (recoded := data.decode(encoding).encode()).startswith(declared[0]):
                return decode(recoded), ""
    if not is_utf_8:
        guess = "The file is not UTF-8, so its encoding was guessed to be Windows-1252. If it is not, save it as UTF-8."
    return decode(data), guess


def _read_any_form(text: str, unread: Unread) -> list[ElementSet]:
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{"])', text):
        return read_json(text, unread)
    if re.match(r"\s*<(!doctype html|html)", text, re.IGNORECASE):
        raise InputError("this is a web page. Save the catalogue itself, as plain text.")
    if re.match(r"\s*<([?!]|(\w+:)?(ndm|omm)\b)", text, re.IGNORECASE):
        from .omm_xml import read_xml  # The XML parser is slow to import.

        return read_xml(text, unread)
    for row, line in enumerate(text.split("\n", _HEADER_LINES)[:_HEADER_LINES], 1):
        if _KVN_LINE.match(line):
            return read_kvn(text, unread)
        if line.lstrip().startswith(("#", "COMMENT")):
            continue
        if delimiter := header_delimiter(line):
            return read_csv(text, row, delimiter, unread)
        if is_element_line(line):
            return read_tle(text, unread)
    return []


def is_catalogue(data: bytes) -> bool:
    """Whether a file was meant as a catalogue, rather than as a scenario, a channel or a result. It may be damaged."""
    head = data[:_HEAD_BYTES].replace(b"\0", b"").decode("latin-1")  # Enough to find ASCII in any Unicode encoding.
    return bool(_TELLTALE.search(head))


def parse_catalogue(data: bytes, name: PathLike, *, skip_damaged: bool = False) -> Catalogue:
    """Read a catalogue from a file's contents, such as an upload. `name` is for messages."""
    with naming(name):
        require_size(len(data), limits.CATALOGUE_FILE_BYTES)
        if data.startswith(_ARCHIVE_MARKS):
            raise InputError("this is an archive or a workbook. Unpack it, or save the sheet as CSV.")
        text, guess = _decode(data)
        text = text.replace("\ufeff", "")  # Files that were joined keep their byte-order marks.
        if not text.strip():
            raise InputError("the file is empty.")
        unread = Unread(skip_damaged)
        try:
            entries = _read_any_form(text, unread)
        except InputError as error:
            raise InputError(f"{error} {guess}".rstrip()) from None
        if not entries:
            forms = "A catalogue is TLE, or OMM as JSON, CSV, XML or KVN"
            cause = unread.describe() or f"{forms}; this file starts with {brief(text.lstrip()[:100])}."
            raise InputError(f"found no element sets. {cause}")
        return Catalogue(entries, unread=unread, encoding_guess=guess)


def load_catalogue(path: PathLike, *, skip_damaged: bool = False) -> Catalogue:
    """Read an orbit catalogue: TLE with or without names, or OMM as JSON, CSV, XML or KVN.

    The form is told from the contents. A damaged entry raises `InputError` with its line, because a satellite that
    was skipped would be a warden that the design ignores. With `skip_damaged` it is left out, and every scenario from
    the catalogue warns of that. An entry that is empty, or provably in another orbit, is always left out and counted.
    """
    return parse_catalogue(read_bytes(path, limits.CATALOGUE_FILE_BYTES), path, skip_damaged=skip_damaged)
