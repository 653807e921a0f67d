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
  const {explorer, heights} = enlarged, lastPlot = [...heights.keys()].at(-1)
  const scale = clamp(Math.min(innerWidth / PAGE_SIZE.width, innerHeight / PAGE_SIZE.height), 1, 3)
  explorer.style.setProperty("--px", `${scale}px`)
  enlarged.undo.forEach((step) => step())
  enlarged.undo = plotsIn(explorer).map(({figure}) => scaleMarks(figure, scale))
  if (!lastPlot) return
  const grow = (factor) => heights.forEach((height, canvas) => canvas.style.height = `${parseFloat(height) * factor}px`)
  grow(8)  // Taller than the controls, so that only words lie between the plots and the footer's end.
  const bottom = () => lastPlot.getBoundingClientRect().bottom + explorer.scrollTop
  const words = explorer.querySelector(".ck-footer").getBoundingClientRect().bottom + explorer.scrollTop - bottom()
  const room = 0.97 * innerHeight - (words < innerHeight / 2 ? words : 0)  // A long table is left to scroll.
  let [low, high] = [1, Math.min(8, ...[...heights].map(([canvas, height]) => canvas.offsetWidth / parseFloat(height)))]
  while (high - low > 0.02) {
    const middle = (low + high) / 2
    grow(middle)
    if (bottom() <= room) low = middle
    else high = middle
  }
  grow(low)
}

function leaveFullScreen() {
  if (!enlarged) return
  const {explorer, button, heights, undo, scroll} = enlarged
  enlarged = null
  undo.forEach((step) => step())
  heights.forEach((height, canvas) => canvas.style.height = height)
  explorer.style.removeProperty("--px")
  explorer.classList.remove("ck-full")
  button.textContent = "Full screen"
  if (document.fullscreenElement) document.exitFullscreen()
  scrollTo({top: scroll, behavior: "instant"})
}

actions["full-screen"] = (button) => {
  if (enlarged) return leaveFullScreen()
  const explorer = button.closest(".ck-explorer")
  const heights = new Map(plotsIn(explorer).map(({canvas}) => [canvas, canvas.style.height]))
  enlarged = {explorer, button, heights, undo: [], scroll: scrollY}
  explorer.classList.add("ck-full")
  button.textContent = "Leave full screen"
  explorer.requestFullscreen?.().catch(() => {})  // Where the browser refuses, the explorer still fills the window.
  fitScreen()
}

addEventListener("resize", fitScreen)
document.addEventListener("fullscreenchange", () => document.fullscreenElement ? fitScreen() : leaveFullScreen())
document.addEventListener("keydown", ({key}) => key === "Escape" && leaveFullScreen())
