// The plots on the page, and how they get their data. This is the browser's half of widgets/plot.py.
// explorer_script.py joins the explorer-*.js files in one scope.

const plotsByCanvas = new WeakMap()
const actions = {}  // What each button does, by its data-ck-action.

const asMap = (sources) => sources instanceof Map ? sources : new Map(Object.entries(sources))
const plotsIn = (root) => [...root.querySelectorAll(".ck-canvas")].map((one) => plotsByCanvas.get(one)).filter(Boolean)

function decode(column) {
  if (typeof column === "string") return new Float32Array(Uint8Array.from(atob(column), (c) => c.charCodeAt(0)).buffer)
  const image = ({numbers, shape}) =>
    Bokeh.require("core/util/ndarray").ndarray(decode(numbers), {dtype: "float32", shape})
  return column.map((item) => item?.shape ? image(item) : item)
}

function fill(sources, layers, lookup = (column) => column) {
  for (const [name, source] of asMap(sources))
    if (name in layers)
      source.data = Object.fromEntries(Object.entries(layers[name]).map(([key, one]) => [key, decode(lookup(one))]))
}

// Whenever the axes change their size, show the largest middle part of the extent that has equal scales.
// A bare plot shows all of its ranges instead.
function keepScalesEqual({figure, view, extent}) {
  const pick = extent ? Math.min : Math.max
  extent ??= [figure.x_range, figure.y_range].map(({start, end}) => [start, end])
  let last
  const crop = () => {
    const sides = [view.frame.bbox.width, view.frame.bbox.height], ranges = [figure.x_range, figure.y_range]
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

// A figure calls this whenever its width changes, the first time included.
function attach(figure, sources, about) {
  setTimeout(() => {
    const view = Bokeh.index.find_one(figure), canvas = view?.el.closest(".ck-canvas")
    if (!canvas || plotsByCanvas.get(canvas)?.view === view) return
    const plot = {figure, view, canvas, sources: asMap(sources), ...JSON.parse(about)}
    plotsByCanvas.set(canvas, plot)
    if (plot.extent || plot.bare && figure.x_range.type === "Range1d") keepScalesEqual(plot)
    for (const handle of plot.handles) addHandles(plot, handle)
    catchUpWithStops(canvas.closest(".ck-explorer"))
  })
}

document.addEventListener("click", ({target}) => {
  const button = target.closest?.("[data-ck-action]")
  if (button) actions[button.dataset.ckAction](button)
})

window.covertkit = {attach, fill}
