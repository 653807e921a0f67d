"""The address at which readers reach the apps through a reverse proxy."""

import re
from typing import NamedTuple
from urllib.parse import urlsplit

from covertkit.errors import InputError

_DEFAULT_PORTS = {"http": 80, "https": 443}


class PublicAddress(NamedTuple):
    """A public URL, in the parts that requests are checked against."""

    host: str
    origin: str  # As a browser sends it: in lower case, and without a default port.
    prefix: str  # The path, with no slash at its end.

    @property
    def url(self) -> str:
        """The address of the contents page."""
        return f"{self.origin}{self.prefix}/"


def read_public_url(text: str) -> PublicAddress:
    """Check the value of `--public-url`."""

    def refusal(cause: str) -> InputError:
        return InputError(f"--public-url {text!r} {cause}. Give one such as https://example.org/covertkit/.")

    try:
        parts = urlsplit(text.strip())
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError as error:
        raise refusal(f"is not an address ({error})") from None
    if parts.scheme not in _DEFAULT_PORTS:
        raise refusal("must begin with http:// or https://")
    if not re.fullmatch(r"[\w.:-]+", host):
        raise refusal("needs one host name")
    if parts.username is not None or parts.query or parts.fragment:
        raise refusal("may not hold a login, a query or a fragment")
    prefix = parts.path.rstrip("/")
    if not re.fullmatch(r"(/(?!\.\.?(/|$))[\w.~@%+-]+)*", prefix, re.ASCII):
        raise refusal("has a path that a browser would rewrite")
    if prefix.split("/")[1:2] in (["voila"], ["api"]):
        raise refusal("has a path that the apps use themselves")
    authority = f"[{host}]" if ":" in host else host
    if port not in (None, _DEFAULT_PORTS[parts.scheme]):
        authority += f":{port}"
    return PublicAddress(host, f"{parts.scheme}://{authority}", prefix)
