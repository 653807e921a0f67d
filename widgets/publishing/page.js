// What the text of a page needs, in the web book and in the apps alike.
{
  // Folds are open on paper, all but the checks.
  const openedForPrint = []
  addEventListener("beforeprint", () => {
    openedForPrint.push(...document.querySelectorAll("details.ck-box:not([open], .ck-check)"))
    for (const fold of openedForPrint) fold.open = true
  })
  addEventListener("afterprint", () => {
    for (const fold of openedForPrint.splice(0)) fold.open = false
  })

  // An equation, table or listing is a stop for the Tab key while it is too wide to be seen whole.
  const MAY_SCROLL = "div.math, div.math > mjx-container, .ck-scroll, table, pre, .output"
  const markScrollers = () => {
    for (const block of document.querySelectorAll(MAY_SCROLL)) {
      const overflows = block.scrollWidth > block.clientWidth || block.scrollHeight > block.clientHeight
      if (overflows && /auto|scroll/.test(getComputedStyle(block).overflow)) block.tabIndex = 0
      else block.removeAttribute("tabindex")
    }
  }
  let timer
  const markSoon = () => {
    clearTimeout(timer)
    timer = setTimeout(markScrollers, 100)
  }

  // A browser would break the line between a formula and the comma after it.
  const keepPunctuation = () => {
    for (const formula of document.querySelectorAll("span.math")) {
      const text = formula.nextSibling, signs = text instanceof Text && /^[.,;:?)]+/.exec(text.data)?.[0]
      if (!signs) continue
      text.deleteData(0, signs.length)
      formula.append(signs)
    }
  }

  const start = () => {
    keepPunctuation()
    new ResizeObserver(markSoon).observe(document.body)
    new MutationObserver(markSoon).observe(document.body, {childList: true, subtree: true})
  }
  if (document.body) start()
  else addEventListener("DOMContentLoaded", start)
}
