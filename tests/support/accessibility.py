"""axe-core's judgement of a page, under WCAG 2.1 AA."""

from axe_playwright_python.base import AXE_SCRIPT

_STANDARD = {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}
_COLOURS = {"type": "rule", "values": ["color-contrast", "link-in-text-block"]}
# The glyphs of typeset mathematics are thousands of nodes that a screen reader skips, and would treble the time.
_RUN = """async (runOnly) => {
  const scope = {exclude: ["mjx-math", "mjx-assistive-mml"]}
  const {violations} = await axe.run(scope, {runOnly, resultTypes: ["violations"], preload: false})
  return violations.flatMap(({id, nodes}) => nodes.filter(({impact}) => ["serious", "critical"].includes(impact))
    .map(({html, failureSummary}) => `${id}: ${html.slice(0, 160)} ${failureSummary.replace(/\\s+/g, " ")}`))
}"""
_SETTLE = """async () => {
  for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame)
  document.getAnimations().filter((one) => one instanceof CSSTransition).forEach((one) => one.finish())
}"""


def serious_faults(page):
    """Return a line for each serious or critical fault: every rule on the light page, and colours on the dark one."""
    page.evaluate(AXE_SCRIPT)
    faults = []
    for scheme, rules in (("dark", _COLOURS), ("light", _STANDARD)):
        page.emulate_media(color_scheme=scheme)
        page.evaluate(_SETTLE)
        faults += [f"{scheme}, {fault}" for fault in page.evaluate(_RUN, rules)]
    return faults


def assert_accessible(page):
    faults = serious_faults(page)
    assert not faults, "\n".join(faults)
