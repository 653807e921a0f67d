// Filling the screen with one explorer, with larger plots, type and marks, for a projector.

const PAGE_SIZE = {width: 1050, height: 600}  // The window that suits the explorers' ordinary type.
let enlarged = null

// Scale a figure's type, lines and markers, and return a function that undoes it.
function scaleMarks(figure, scale) {
  const undo = []
  const scaled = (old) => {
    if (typeof old === "number") return old * scale
    if (typeof old === "string") return old.replace(/^[\d.]+(?=px$)/, (size) => size * scale)
    return old?.value === undefined ? old : {...old, value: scaled(old.value)}
  }
  for (const model of figure.references())
    for (const name of Object.keys(model.properties))
      if (/text_font_size$|^(line_width|size|min_border_left)$/.test(name) && !model.properties[name].is_unset) {
        const old = model[name]
        model.setv({[name]: scaled(old)}, {sync: false})
        undo.push(() => model.setv({[name]: old}, {sync: false}))
      }
  return () => undo.forEach((step) => step())
}

// Make the plots as tall as the screen allows: no taller than they are wide, and never shorter than on the page.
function fitScreen() {
  if (!enlarged) return
  const {explorer} = enlarged, plots = plotsIn(explorer)
  const scale = clamp(Math.min(innerWidth / PAGE_SIZE.width, innerHeight / PAGE_SIZE.height), 1, 3)
  explorer.style.setProperty("--px", `${scale}px`)
  enlarged.undo.forEach((step) => step())
  enlarged.undo = plots.map(({figure}) => scaleMarks(figure, scale))
  if (!plots.length) return
  const bottom = (part) => explorer.querySelector(part).getBoundingClientRect().bottom + explorer.scrollTop
  const isWordy = explorer.querySelector(".ck-readout").offsetHeight > innerHeight / 3  // A long table may scroll.
  const squarest = plots.map(({canvas}) => canvas.offsetWidth / parseFloat(canvas.style.getPropertyValue("--height")))
  let [low, high] = [1, Math.min(8, ...squarest)]
  while (high - low > 0.02) {
    const middle = (low + high) / 2
    explorer.style.setProperty("--grow", middle)
    if (bottom(isWordy ? ".ck-notice" : ".ck-footer") <= 0.97 * innerHeight) low = middle
    else high = middle
  }
  explorer.style.setProperty("--grow", low)
}

function leaveFullScreen() {
  if (!enlarged) return
  const {explorer, button, undo, scroll} = enlarged
  enlarged = null
  undo.forEach((step) => step())
  for (const name of ["--px", "--grow"]) explorer.style.removeProperty(name)
  explorer.classList.remove("ck-full")
  button.textContent = "Full screen"
  if (document.fullscreenElement) document.exitFullscreen()
  scrollTo({top: scroll, behavior: "instant"})
}

actions["full-screen"] = (button) => {
  if (enlarged) return leaveFullScreen()
  const explorer = button.closest(".ck-explorer")
  enlarged = {explorer, button, undo: [], scroll: scrollY}
  explorer.classList.add("ck-full")
  button.textContent = "Leave full screen"
  explorer.requestFullscreen?.().catch(() => {})  // Where the browser refuses, the explorer still fills the window.
  fitScreen()
}

addEventListener("resize", fitScreen)
document.addEventListener("fullscreenchange", () => document.fullscreenElement ? fitScreen() : leaveFullScreen())
document.addEventListener("keydown", ({key}) => key === "Escape" && leaveFullScreen())
