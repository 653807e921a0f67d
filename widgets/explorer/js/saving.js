// Saving a plot as a picture, and its present data as CSV. Both are made in the browser.

const PICTURE_SCALE = 3  // Picture pixels to a page pixel: enough for a slide or for print.
const STYLE_COLUMNS = ["colour", "alpha"]

function paneOf(button) {
  const pane = button.closest(".ck-plot"), plot = plotsIn(pane)[0]
  return {pane, plot, title: plot?.title}
}

function download(blob, title, suffix) {
  const name = title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-") ?? "plot"
  const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(blob), download: name + suffix})
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
}

// Bokeh exports at the screen's resolution, so it is told for a moment that the screen is finer.
function sharpCanvas(view) {
  const real = Object.getOwnPropertyDescriptor(window, "devicePixelRatio")
  Object.defineProperty(window, "devicePixelRatio", {value: PICTURE_SCALE, configurable: true})
  try {
    return view.export("png", true).canvas
  } finally {
    Object.defineProperty(window, "devicePixelRatio", real)
  }
}

// Return the lines into which the page has broken an element's text, each with its box.
function textLines(element) {
  const node = element.lastChild, lines = [], range = document.createRange()
  for (const {0: word, index} of node?.nodeValue?.matchAll(/\S+/g) ?? []) {
    range.setStart(node, index)
    range.setEnd(node, index + word.length)
    const box = range.getClientRects()[0]
    if (lines.at(-1)?.box.top === box.top) lines.at(-1).text += ` ${word}`
    else lines.push({text: word, box})
  }
  return lines
}

actions["save-picture"] = async (button) => {
  const {pane, plot, title} = paneOf(button), margin = 10
  if (!plot) return
  const swatches = await Promise.all([...pane.querySelectorAll(".ck-legend svg")].map(async (svg) => {
    const image = new Image()
    image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`
    await image.decode()
    return [image, svg]
  }))
  const whole = pane.getBoundingClientRect(), picture = document.createElement("canvas")
  picture.width = (whole.width + 2 * margin) * PICTURE_SCALE
  picture.height = (whole.height + 2 * margin) * PICTURE_SCALE
  const pen = Object.assign(picture.getContext("2d"), {fillStyle: "#fff", textBaseline: "middle"})
  pen.fillRect(0, 0, picture.width, picture.height)
  pen.scale(PICTURE_SCALE, PICTURE_SCALE)
  pen.translate(margin - whole.left, margin - whole.top)
  for (const [image, element] of [[sharpCanvas(plot.view), plot.view.el], ...swatches]) {
    const {left, top, width, height} = element.getBoundingClientRect()
    pen.drawImage(image, left, top, width, height)
  }
  for (const element of pane.querySelectorAll(".ck-plot-title, .ck-legend > span, .ck-curve-label:not([hidden])")) {
    const {fontWeight, fontSize, fontFamily, color} = getComputedStyle(element)
    Object.assign(pen, {font: `${fontWeight} ${fontSize} ${fontFamily}`, fillStyle: color})
    for (const {text, box} of textLines(element)) pen.fillText(text, box.left, box.top + box.height / 2)
  }
  picture.toBlob((blob) => download(blob, title, ".png"))
}

// Return a layer's rows. An image gives one for the centre of each cell.
function rowsOf(data) {
  const image = data.z?.[0]
  if (image?.shape) {
    const [down, across] = image.shape
    return Array.from(image, (z, index) => ({
      x: Number((data.x[0] + data.width[0] * (index % across + 0.5) / across).toFixed(5)),
      y: Number((data.y[0] + data.height[0] * (Math.floor(index / across) + 0.5) / down).toFixed(5)),
      z,
    }))
  }
  const keys = Object.keys(data).filter((key) => !STYLE_COLUMNS.includes(key))
  return Array.from(data[keys[0]] ?? [], (_, row) => Object.fromEntries(keys.map((key) => [key, data[key][row]])))
}

// Numbers keep the seven digits that the plot has. Text that a spreadsheet would run as a formula gets an apostrophe.
function csvCell(value) {
  if (typeof value === "number") return Number.isFinite(value) ? String(Number(value.toPrecision(7))) : ""
  const text = String(value ?? "").replace(/^(?=\s*[=+\-@]|[\t\r])/, "'")
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

actions["save-data"] = (button) => {
  const {plot, title} = paneOf(button)
  if (!plot) return
  const rows = [...plot.sources].flatMap(([name, {data}]) =>
    rowsOf(data).map((row) => ({series: plot.series[name] ?? name, ...row})))
  const keys = [...new Set(["series", "x", "y", ...rows.flatMap(Object.keys)])]
  const lines = [keys.map((key) => plot.columns[key] || key), ...rows.map((row) => keys.map((key) => row[key]))]
  const text = lines.map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("")
  download(new Blob(["\ufeff", text], {type: "text/csv"}), title, ".csv")  // The mark tells Excel that it is UTF-8.
}
