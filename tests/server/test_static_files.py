"""The scripts and styles that all readers share."""

import gzip
from unittest.mock import Mock

from covertkit_widgets.server import static_files


def test_a_file_is_compressed_once_for_all_readers(tmp_path, monkeypatch):
    script, compress = tmp_path / "script.js", Mock(wraps=gzip.compress)
    script.write_text("let x = 1\n" * 100)
    monkeypatch.setattr(gzip, "compress", compress)
    for _ in range(3):
        handler = Mock(request=Mock(headers={"Accept-Encoding": "gzip, br"}))
        static_files._send_text(handler, script, ".js")
        assert gzip.decompress(handler.finish.call_args.args[0]) == script.read_bytes()
    assert compress.call_count == 1
