"""OMM as XML: one message, or many inside an <ndm>. Entities are refused, and nothing outside the file is fetched."""

import io
from xml.sax import ContentHandler, InputSource, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.sax import make_parser

from ..errors import InputError
from .elements import ElementSet
from .omm import Field, Messages, standard_key
from .unread import Unread

_MESSAGE_TAGS = ("omm", "segment")


class _Handler(ContentHandler):
    """Reads each message as the parser passes its end, so that no tree of the whole file is held."""

    def __init__(self, parser: object, messages: Messages) -> None:
        super().__init__()
        self._messages = messages
        self._parser = parser
        self._fields: list[Field] = []
        self._text: list[str] = []
        self._unit = ""
        self._first_line = 0  # Of the message that is open, if one is.

    @property
    def line(self) -> int:
        """The line that the parser has reached."""
        return self._parser.getLineNumber()  # type: ignore[attr-defined]

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self._text, self._unit = [], attrs.get("units", "")
        if not self._first_line and name.rpartition(":")[2].lower() in _MESSAGE_TAGS:
            self._first_line = self.line

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        text, self._text = "".join(self._text).strip(), []
        if self._first_line and tag.lower() in _MESSAGE_TAGS:
            self._messages.add([*self._fields, Field(tag, text)], self._first_line)
            self._fields, self._first_line = [], 0
        elif standard_key(tag) or (self._first_line and text):
            self._fields.append(Field(tag, f"{text} [{self._unit}]" if text and self._unit else text, self.line))

    def endDocument(self) -> None:
        if self._fields:
            raise InputError(f"line {self._fields[0].line}: <{self._fields[0].key}> stands outside any <omm>.")


def read_xml(text: str, unread: Unread) -> list[ElementSet]:
    """Read every message, with or without namespace prefixes."""
    parser, source, document = make_parser(), InputSource(), text.lstrip()
    skipped_lines = text.count("\n", 0, len(text) - len(document))
    if skipped_lines and document.startswith("<?xml"):  # The declaration must come first; the lines keep their numbers.
        document = document.replace("?>", "?>" + "\n" * skipped_lines, 1)
    source.setCharacterStream(io.StringIO(document if document.startswith("<?xml") else text))
    messages = Messages(unread)
    parser.setContentHandler(handler := _Handler(parser, messages))
    try:
        parser.parse(source)
    except DefusedXmlException:
        raise InputError(f"line {handler.line}: XML entities and links to other files are not read.") from None
    except SAXParseException as error:
        raise InputError(f"line {error.getLineNumber()}: not valid XML ({error.getMessage()}).") from None
    return messages.entries
