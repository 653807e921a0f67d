"""What `covertkit check` refuses, apart from a chapter's own checks."""

import pytest

from covertkit import InputError
from covertkit_widgets.environment import MODE_VARIABLE
from covertkit_widgets.publishing import checks
from covertkit_widgets.publishing.chapters import Chapter

SOURCE = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python 3}
---

# A toy

Press {try}`this <once>`, {try}`that <twice>` or {try}`the
other <never>`.

```{code-cell} ipython3
from covertkit_widgets.explorer import Explorer, View
for names in (["once", "twice"], ["twice"]):
    display(Explorer([], lambda: View({}), "", presets=dict.fromkeys(names, {})))
```
"""


@pytest.mark.chapters
def test_a_try_button_needs_exactly_one_preset(monkeypatch):
    monkeypatch.setenv(MODE_VARIABLE, "check")  # So that it is put back.
    assert checks.run_chapter(Chapter("toy", SOURCE), {}).problems == [
        "a try button needs one preset named 'never', and the explorers have 0",
        "a try button needs one preset named 'twice', and the explorers have 2",
    ]


@pytest.mark.parametrize(("name", "value"), [("calibration_error", 0.05), ("alice_layout", "sunflower")])
def test_a_key_beyond_the_papers_model_is_refused_by_name(name, value):
    assert checks.read_parameters([], {"calibration_error": 0, "alice_layout": "grid"})
    with pytest.raises(InputError, match=f"{name}: the chapters prove"):
        checks.read_parameters([], {name: value})
