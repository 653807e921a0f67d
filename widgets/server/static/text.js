// The text of a page: its mathematics, and the list of chapters and sections beside it.

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))
const nextTask = () => new Promise((resolve) => {
  const {port1, port2} = new MessageChannel()  // Unlike a timer, this is not slowed down in a background tab.
  port1.onmessage = resolve
  port2.postMessage(null)
})

// With a line to spare, since the text moves a little when the formulas' fonts arrive.
function isInWindow(element) {
  const {top, bottom} = element.getBoundingClientRect()
  return bottom > 0 && top < innerHeight + 40 && element.offsetParent !== null
}

const readerHasScrolled = new Promise((resolve) => addEventListener("scroll", resolve, {once: true}))
let noteLiveExplorer
const firstExplorerIsLive = new Promise((resolve) => { noteLiveExplorer = resolve })

// What the reader can see is typeset first. The rest gives way to the first explorer, unless the reader moves on.
async function typesetMathematics() {
  let others = [...document.querySelectorAll(".math")]
  const typeset = async (some) => {
    await MathJax.typesetPromise(some)
    MathJax.typesetClear()  // MathJax would otherwise go through them again with each later piece.
  }
  // A formula is shorter than its TeX, so each round can pull more of them into the window.
  for (let visible = others.filter(isInWindow); visible.length; visible = others.filter(isInWindow)) {
    others = others.filter((formula) => !visible.includes(formula))
    await typeset(visible)
  }
  if (document.body.dataset.state === "live") await Promise.race([firstExplorerIsLive, readerHasScrolled, pause(2000)])
  while (others.length) {
    await nextTask()
    await typeset(others.splice(0, 40))
  }
}

const mathematicsIsTypeset = new Promise((resolve) => {
  window.MathJax = {
    options: {enableMenu: false},
    startup: {
      typeset: false,
      ready() {
        MathJax.startup.defaultReady()
        // Voilà and ipywidgets expect MathJax 2, and have nothing of ours to typeset.
        MathJax.Hub = {Config() {}, Configured() {}, Queue() {}, Register: {StartupHook() {}}}
        typesetMathematics().finally(resolve)
      },
    },
  }
})

function setUpSidebar() {
  const sidebar = document.getElementById("ck-sidebar"), menu = document.querySelector(".ck-menu")
  const setOpen = (isOpen) => menu.setAttribute("aria-expanded", isOpen)
  document.addEventListener("click", ({target}) => {
    if (target === menu) setOpen(menu.getAttribute("aria-expanded") === "false")
    else if (!sidebar.contains(target) || target.closest("a")) setOpen(false)
  })
  document.addEventListener("keydown", ({key}) => key === "Escape" && setOpen(false))
  sidebar.scrollTop = sidebar.querySelector("[aria-current=page]").offsetTop - sidebar.clientHeight / 3

  const links = [...sidebar.querySelectorAll(".ck-sections a")]
  const isReached = (link) => document.getElementById(link.hash.slice(1)).getBoundingClientRect().top < innerHeight / 3
  const markSection = () => {
    const current = links.findLast(isReached)
    for (const link of links) link.ariaCurrent = link === current ? "location" : null
  }
  addEventListener("scroll", markSection, {passive: true})
}

setUpSidebar()
