// The plots on the page, and how they get their data. This is the browser's half of plot.py.

const plotsByCanvas = new WeakMap()  // Those that are drawn.
const undrawn = new Set()
const actions = {}  // What each button does, by its data-ck-action.
const covertkit = window.covertkit = {}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high)
const delay = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))
const plotsIn = (root) => [...root.querySelectorAll(".ck-canvas")].map((one) => plotsByCanvas.get(one)).filter(Boolean)

function decode(column) {
  if (typeof column === "string") {
    const text = atob(column), bytes = new Uint8Array(text.length)
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index)
    return new Float32Array(bytes.buffer)
  }
  const image = ({numbers, shape}) =>
    Bokeh.require("core/util/ndarray").ndarray(decode(numbers), {dtype: "float32", shape})
  return column.map((item) => item?.shape ? image(item) : item)
}

// Give a plot its screen's present data. Layers that are as they were are left alone.
function fill(plot) {
  for (const [name, source] of plot.sources ?? []) {
    const columns = Object.entries(plot.screen.layers[name]), before = plot.filled[name]
    if (columns.every(([key, column]) => column === before?.[key])) continue
    source.data = Object.fromEntries(columns.map(([key, column]) => [key, decode(column)]))
    plot.filled[name] = plot.screen.layers[name]
  }
}

// Whenever the axes change their size, show the largest middle part of the extent that has equal scales.
// A bare plot shows all of its ranges instead.
function keepScalesEqual({figure, view, extent}) {
  const ranges = [figure.x_range, figure.y_range], pick = extent ? Math.min : Math.max
  extent ??= ranges.map(({start, end}) => [start, end])
  let last
  const crop = () => {
    const sides = [view.frame.bbox.width, view.frame.bbox.height]
    if (sides.join() === last || sides.includes(0) || ranges.some((range) => range.have_updated_interactively)) return
    last = sides.join()
    const perPixel = pick(...extent.map(([low, high], axis) => (high - low) / sides[axis]))
    extent.forEach(([low, high], axis) => {
      const [start, end] = [-1, 1].map((sign) => (low + high + sign * perPixel * sides[axis]) / 2)
      ranges[axis].setv({start, end, reset_start: start, reset_end: end})
    })
  }
  view.repainted.connect(() => setTimeout(crop))
  crop()
}

// At each repaint, Bokeh writes every layer's style sheet again, unchanged, and then looks up a style variable for each
// colour, of which our pages set none. That is a third of the time. A Bokeh that works in another way is only slower.
function spareTheStyleSheets({view}) {
  for (const {position, visuals = {}} of view.views.all_views?.() ?? []) {
    const write = position?._update?.bind(position)
    if (write) position._update = (css) => css === position.css || write(css)
    for (const visual of Object.values(visuals)) if (visual?._get_css_value) visual._get_css_value = () => ""
  }
}

async function draw(plot) {
  if (!undrawn.delete(plot)) return
  while (!window.Bokeh?.embed) await delay(20)
  const model = Bokeh.require("document").Document.from_json(plot.document)
  plot.figure = model.roots()[0]
  plot.sources = new Map(plot.layers.map((name) => [name, model.get_model_by_name(name)]).filter(([, one]) => one))
  fill(plot)
  const views = await Bokeh.embed.add_document_standalone(model, plot.canvas.firstElementChild)
  plot.view = views.get(plot.figure)
  plotsByCanvas.set(plot.canvas, plot)
  spareTheStyleSheets(plot)
  if (plot.extent || plot.bare && plot.figure.x_range.type === "Range1d") keepScalesEqual(plot)
  for (const handle of plot.handles) addHandles(plot, handle)
  addCurveLabels(plot)
  describe(plot)
}

// A plot is drawn as it comes into view, and the others follow one at a time, so that the page stays quick.
let backlog = delay(300)
function drawSoon(plot) {
  undrawn.add(plot)
  const watcher = new IntersectionObserver((seen) => seen.some((one) => one.isIntersecting) && draw(plot))
  watcher.observe(plot.canvas)
  backlog = backlog.then(async () => {
    await covertkit.moreUrgent
    if (plot.canvas.offsetWidth && undrawn.has(plot)) await draw(plot).catch(reportError).then(() => delay(10))
  })
}

actions.zoom = (button) => {
  const [plot] = plotsIn(button.closest(".ck-plot")), isOn = button.ariaPressed !== "true"
  if (!plot) return
  button.ariaPressed = isOn
  for (const tool of plot.figure.toolbar.tools) if (tool.type === "BoxZoomTool") tool.active = isOn
  if (!isOn) plot.view.reset()
}

document.addEventListener("click", ({target}) => {
  const button = target.closest?.("[data-ck-action]")
  if (button && button.ariaDisabled !== "true") actions[button.dataset.ckAction](button)
})
