"""axe-core's judgement of a page, under WCAG 2.1 AA."""

from axe_playwright_python.base import AXE_SCRIPT

_STANDARD = {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}
_COLOURS = {"type": "rule", "values": ["color-contrast", "link-in-text-block"]}
# MathJax's glyphs are most of a page's nodes, and axe walks even those it is told to exclude. So each formula is
# emptied meanwhile, and keeps its size.
_RUN = """async (runOnly) => {
  const formulas = [...document.querySelectorAll("mjx-math, mjx-assistive-mml")]
    .map((one) => [one, [...one.childNodes], one.style.cssText, one.offsetWidth, one.offsetHeight])
  for (const [one, , , width, height] of formulas) {
    one.replaceChildren()
    Object.assign(one.style, {width: `${width}px`, height: `${height}px`})
  }
  const {violations} = await axe.run(document, {runOnly, resultTypes: ["violations"], preload: false})
  for (const [one, children, style] of formulas) {
    one.replaceChildren(...children)
    one.style.cssText = style
  }
  return violations.flatMap(({id, nodes}) => nodes.filter(({impact}) => ["serious", "critical"].includes(impact))
    .map(({html, failureSummary}) => `${id}: ${html.slice(0, 160)} ${failureSummary.replace(/\\s+/g, " ")}`))
}"""
_SETTLE = """async () => {
  for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame)
  document.getAnimations().filter((one) => one.effect.getComputedTiming().endTime < Infinity)
    .forEach((one) => one.finish())
}"""


def serious_faults(page, dark=True):
    """Return a line for each serious or critical fault: every rule on the light page, and colours on the dark one."""
    page.evaluate(AXE_SCRIPT)
    faults = []
    for scheme, rules in [("dark", _COLOURS)] * dark + [("light", _STANDARD)]:
        page.emulate_media(color_scheme=scheme)
        page.evaluate(_SETTLE)
        faults += [f"{scheme}, {fault}" for fault in page.evaluate(_RUN, rules)]
    return faults


def assert_accessible(page, dark=True):
    faults = serious_faults(page, dark)
    assert not faults, "\n".join(faults)
