"""Scripts, styles and fonts. Each is compressed once, and a browser keeps it for good."""

import gzip
from functools import lru_cache
from pathlib import Path

from tornado.web import RequestHandler, StaticFileHandler

_FOR_EVER = "max-age=31536000, immutable"  # Safe, because these addresses hold the code's fingerprint.
_TEXT_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


@lru_cache(maxsize=1024)
def _compressed(source: Path | bytes) -> bytes:
    return gzip.compress(source if isinstance(source, bytes) else source.read_bytes(), compresslevel=6)


def _send_text(handler: RequestHandler, source: Path | bytes, suffix: str) -> None:
    handler.set_header("Content-Type", f"{_TEXT_TYPES[suffix]}; charset=utf-8")
    handler.set_header("Cache-Control", _FOR_EVER)
    if "gzip" in handler.request.headers.get("Accept-Encoding", ""):
        handler.set_header("Content-Encoding", "gzip")
        handler.finish(_compressed(source))
    else:
        handler.finish(source if isinstance(source, bytes) else source.read_bytes())


class Bundle(RequestHandler):
    """A script or style sheet that was put together in memory."""

    def initialize(self, content: bytes) -> None:
        self.content = content

    def get(self) -> None:
        _send_text(self, self.content, Path(self.request.path).suffix)


class Files(StaticFileHandler):
    """A file from the first of some folders that has it."""

    def initialize(self, folders: list[str]) -> None:  # type: ignore[override]
        super().initialize(folders[0])
        self.folders = folders

    async def get(self, path: str, include_body: bool = True) -> None:
        self.path = self.parse_url_path(path)
        self.root = next((folder for folder in self.folders if Path(folder, self.path).exists()), self.root)
        if Path(path).suffix not in _TEXT_TYPES or not include_body:
            return await super().get(path, include_body)
        self.absolute_path = self.validate_absolute_path(self.root, self.get_absolute_path(self.root, self.path))
        if self.absolute_path:
            _send_text(self, Path(self.absolute_path), Path(path).suffix)

    def compute_etag(self) -> None:
        """A browser never asks whether these have changed."""

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", _FOR_EVER)
