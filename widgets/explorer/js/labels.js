// Labels on curves. Each goes beside its own curve, where it covers nothing and no other curve is near.

const CELL = 4  // The side, in pixels, of the squares in which ink is noted.
const OTHER_INK = 1 << 15  // Each labelled curve has a lower bit of its own.
const SPOTS = 24  // How many places along a curve are tried.
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]]

// Return the points on the screen that a renderer inks within the axes, about a cell apart along a line.
function inkOf({glyph, data_source: {data}}, {bbox, x_scale, y_scale}) {
  const xs = Array.from(data.x ?? [], (x) => x_scale.compute(x)), ys = Array.from(data.y ?? [], (y) => y_scale.compute(y))
  const strokes = {
    Line: () => xs.slice(1).map((x, row) => [xs[row], ys[row], x, ys[row + 1]]),
    VSpan: () => xs.map((x) => [x, bbox.bottom, x, bbox.top]),
    HSpan: () => ys.map((y) => [bbox.left, y, bbox.right, y]),
    Scatter: () => xs.flatMap((x, row) => [-4, 4].map((up) => [x - 4, ys[row] + up, x + 5, ys[row] + up])),
    Text: () => xs.flatMap((x, row) =>
      [6, 14].map((up) => [x, ys[row] - up, x + 7 * String(data.text?.[row]).length, ys[row] - up])),
  }[glyph.type]?.() ?? []
  const points = []
  for (const [x0, y0, x1, y1] of strokes) {
    const count = Math.min(Math.ceil(Math.hypot(x1 - x0, y1 - y0) / CELL), 1000)
    for (let step = 0; step < count; step++) {
      const x = x0 + (x1 - x0) * step / count, y = y0 + (y1 - y0) * step / count
      if (x >= bbox.left - 1 && x <= bbox.right + 1 && y >= bbox.top - 1 && y <= bbox.bottom + 1) points.push([x, y])
    }
  }
  return points
}

class InkMap {
  constructor({right, bottom}) {
    this.across = Math.ceil(right / CELL) + 8
    this.cells = new Uint16Array(this.across * (Math.ceil(bottom / CELL) + 8))
  }

  mark(x, y, bit) { this.cells[Math.floor(y / CELL) * this.across + Math.floor(x / CELL)] |= bit }

  // Count the cells, in a box and a margin around it, that hold ink of these bits.
  count({left, top, width, height}, margin, bits) {
    const [first, last] = [left - margin, left + width + margin].map((x) => Math.floor(x / CELL))
    let found = 0
    for (let row = Math.floor((top - margin) / CELL); row <= (top + height + margin) / CELL; row++)
      for (let column = first; column <= last; column++) if (this.cells[row * this.across + column] & bits) found++
    return found
  }
}

const overlap = (one, other) => one.left < other.left + other.width && other.left < one.left + one.width
  && one.top < other.top + other.height && other.top < one.top + one.height

function bestBox(label, ink, taken, bbox) {
  const {points, width, height, bit, box: before} = label, rivals = OTHER_INK - 1 - bit
  let best = null
  for (let spot = 0; spot <= SPOTS && points.length; spot++) {
    const [x, y] = points[Math.round((points.length - 1) * spot / SPOTS)]
    for (const [across, down] of SIDES) {
      const gap = across && down ? 3 : 6
      const box = {
        left: clamp(x - width / 2 + across * (width / 2 + gap), bbox.left + 2, bbox.right - width),
        top: clamp(y - height / 2 + down * (height / 2 + gap), bbox.top + 1, bbox.bottom - height - 1),
        width,
        height,
      }
      box.cost = 500 * taken.filter((other) => overlap(box, other)).length
        + 4 * Math.abs(spot / SPOTS - label.favourite) + (down > 0)
        + (before ? Math.min(Math.hypot(box.left - before.left, box.top - before.top) / 8, 14) : 0)  // Not to flit.
      const mayWin = () => !best || box.cost < best.cost  // Counting ink is slow, so it stops once a box has lost.
      for (const [weight, margin, bits] of [[6, -1, 0xffff], [3, 3, rivals], [1, 11, rivals]])
        if (mayWin()) box.cost += weight * ink.count(box, margin, bits)
      if (mayWin()) best = box
    }
  }
  return best
}

function addCurveLabels(plot) {
  const labels = Object.entries(plot.curves).map(([layer, colour], index) => {
    const element = Object.assign(document.createElement("span"), {className: "ck-curve-label", ariaHidden: true})
    element.textContent = plot.series[layer]
    element.style.color = colour
    plot.canvas.append(element)
    return {layer, element, bit: 1 << index}
  })
  let size
  const place = () => {
    const {frame} = plot.view, {bbox} = frame, ink = new InkMap(bbox)
    if (size !== (size = `${bbox.width} ${bbox.height}`))
      for (const label of labels) {
        label.element.hidden = false
        Object.assign(label, {width: label.element.offsetWidth, height: label.element.offsetHeight, box: null})
      }
    for (const renderer of plot.figure.renderers) {
      const points = inkOf(renderer, frame), {type} = renderer.glyph
      const label = labels.find(({layer}) => layer === renderer.data_source.name)
      if (label && type !== "Scatter") Object.assign(label, {points, favourite: type === "Line" ? 0.8 : 1})
      for (const [x, y] of points) ink.mark(x, y, label?.bit ?? OTHER_INK)
    }
    const taken = [...plot.canvas.querySelectorAll(".ck-handle")].map(({style}) =>
      ({left: parseFloat(style.left) - 15, top: parseFloat(style.top) - 15, width: 30, height: 30}))
    for (const label of labels) {
      label.box = bestBox({points: [], ...label}, ink, taken, bbox)
      label.element.hidden = !label.box
      if (!label.box) continue
      label.element.style.translate = `${Math.round(label.box.left)}px ${Math.round(label.box.top)}px`
      taken.push(label.box)
    }
  }
  if (!labels.length) return
  plot.view.repainted.connect(place)
  place()
}
