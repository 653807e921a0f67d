"""Running one chapter under papermill."""

import os

import pytest

from covertkit_widgets.publishing import checks
from covertkit_widgets.publishing.chapters import Chapter

CHAPTER = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python 3}
---

# Toy

```{code-cell} ipython3
assert 1 + 1 == 2
```
"""


@pytest.mark.chapters
def test_a_folder_that_cannot_be_deleted_does_not_fail_the_check(monkeypatch, tmp_path):
    refused = []

    def refuse(path, **_):
        refused.append(path)
        raise OSError(32, "The process cannot access the file because it is being used by another process")

    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(os, "rmdir", refuse)
    assert checks.run_chapter(Chapter("toy", CHAPTER), {}).problems == [] and refused
