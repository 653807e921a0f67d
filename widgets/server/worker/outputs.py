"""A cell's outputs as the HTML of a recording."""

from markupsafe import Markup

from ...explorer.showing import PLACEHOLDER, WIDGET_VIEW
from ...publishing.cell_runner import PRINTED, Bundle


def _html(bundle: Bundle) -> str:
    for markup_type in ("text/html", "image/svg+xml"):
        if markup_type in bundle:
            return bundle[markup_type]
    if "text/latex" in bundle:
        return Markup('<div class="ck-prose"><div class="math">\\[{}\\]</div></div>').format(
            bundle["text/latex"].strip("$")
        )
    return Markup('<pre class="ck-printed">{}</pre>').format(bundle.get(PRINTED) or bundle["text/plain"])


def recorded_outputs(cell: str, bundles: list[Bundle]) -> list[dict[str, str]]:
    """Return each output's HTML. A widget becomes a slot, and its HTML is what holds its place."""
    outputs = []
    for index, bundle in enumerate(bundles):
        if WIDGET_VIEW in bundle:
            outputs.append({"slot": f"{cell}-slot-{index}", "html": bundle.get(PLACEHOLDER, "")})
        else:
            outputs.append({"html": _html(bundle)})
    return outputs
