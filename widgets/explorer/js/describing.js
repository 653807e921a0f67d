// A plot's text alternative, made from its title, its axes, its present data and the readout.

const MOST_LISTED = 8

const rounded = (value) => typeof value === "number" ? String(Number(value.toPrecision(3))) : value
const listed = (texts) => texts.slice(0, MOST_LISTED).join(", ") + (texts.length > MOST_LISTED ? ", and more" : "")

function spanOf(values) {
  const finite = values.filter(Number.isFinite)
  return `from ${rounded(finite.reduce((a, b) => Math.min(a, b), Infinity))} to ${
    rounded(finite.reduce((a, b) => Math.max(a, b), -Infinity))}`
}

function layerInWords({columns, series}, name, data) {
  if (data.z) return `${columns.z} runs ${spanOf(data.z[0]?.shape ? data.z[0] : data.z)}`
  if (data.text && typeof data.y?.[0] === "string") return listed(data.y.map((y, row) => `${y}: ${data.text[row]}`))
  if (!series[name]) return ""
  const axes = ["x", "y"].filter((axis) => data[axis])
  const rows = Array.from(data[axes[0]] ?? [], (_, row) => axes.map((axis) => data[axis][row]))
    .filter((row) => !row.some(Number.isNaN))
  const at = (row) => row.length > 1 ? `(${row.map(rounded).join(", ")})` : rounded(row[0])
  if (!rows.length) return ""
  if (data.low) return `${series[name]} is shaded ${spanOf(data.x)}`
  if (rows.length <= 3 || axes.length === 1) return `${series[name]} at ${listed(rows.map(at))}`
  const highest = rows.reduce((best, row) => row[1] > best[1] ? row : best)
  return `${series[name]} goes from ${at(rows[0])} to ${at(rows.at(-1))}, and is highest at ${at(highest)}`
}

function describe(plot) {
  const axes = [plot.columns.x && `Across: ${plot.columns.x}`, plot.columns.y && `Up: ${plot.columns.y}`]
  const layers = [...plot.sources].map(([name, {data}]) => layerInWords(plot, name, data))
  const readout = plot.screen.querySelector(".ck-readout p:not(.ck-caption)")?.textContent
  plot.canvas.firstElementChild.ariaLabel = [plot.title, ...axes, ...layers, readout].filter(Boolean).join(". ") || "A plot"
}
