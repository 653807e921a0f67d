// Handles: elements above a plot that the reader drags, or moves with the arrow keys.
// A handle goes where it is put at once, and the layer beneath it follows when the new view arrives.

const ARROWS = {ArrowLeft: ["x", -1], ArrowRight: ["x", 1], ArrowDown: ["y", -1], ArrowUp: ["y", 1]}
const PATIENCE_MS = 1500  // How long a handle waits for its layer, which stays behind if the setting is impossible.

// Return the resting place nearest to `value`, or the one `shift` places on from that.
function restingPlace(steps, step, value, shift = 0) {
  if (!steps) return Number(((Math.round(value / step) + shift) * step).toPrecision(10))
  const distances = steps.map((one) => Math.abs(one - value))
  return steps[clamp(distances.indexOf(Math.min(...distances)) + shift, 0, steps.length - 1)]
}

// Axes that follow the data must not slide under the pointer. Return a function that lets them go.
function holdAxes({figure, view}) {
  const ranges = [figure.x_range, figure.y_range].filter((range) => range.have_updated_interactively === false)
  for (const range of ranges) range.have_updated_interactively = true
  return () => {
    for (const range of ranges) range.have_updated_interactively = false
    view.invalidate_dataranges = true
    view.request_repaint()
  }
}

class Grip {
  wanted = null  // Where the reader has put it, until its layer is there too.
  isHeld = false

  constructor(plot, handle, row) {
    Object.assign(this, {plot, handle, row, axes: ["x", "y"].filter((axis) => handle[axis])})
    this.element = Object.assign(document.createElement("div"), {className: "ck-handle", tabIndex: 0, role: "slider"})
    this.element.dataset.axes = this.axes.join("")
    this.element.addEventListener("pointerdown", (event) => this.grab(event))
    this.element.addEventListener("keydown", (event) => this.press(event))
    plot.canvas.append(this.element)
  }

  get data() { return this.plot.sources.get(this.handle.layer).data }
  get drawn() { return {x: this.data.x?.[this.row], y: this.data.y?.[this.row]} }
  get place() { return {...this.drawn, ...this.wanted} }

  rest(axis, value, shift) {
    return restingPlace(this.plot.steps[this.handle[axis]], this.handle.step, value, shift)
  }

  isAt(place, other) {
    return this.axes.every((axis) => this.rest(axis, place[axis]) === this.rest(axis, other[axis]))
  }

  show() {
    if (this.wanted && !this.isHeld && this.isAt(this.wanted, this.drawn)) this.wanted = null
    const {bbox, x_scale, y_scale} = this.plot.view.frame, {x, y} = this.place, {element} = this
    const left = x === undefined ? bbox.hcenter : x_scale.compute(x)
    const top = y === undefined ? bbox.vcenter : y_scale.compute(y)
    element.hidden = !Number.isFinite(left + top)
    Object.assign(element.style, {  // One that is off the axes waits at their edge, and a rule can be held anywhere.
      left: `${clamp(left, bbox.left, bbox.right)}px`,
      top: `${clamp(top, bbox.top, bbox.bottom)}px`,
      width: x === undefined ? `${bbox.width}px` : "",
      height: y === undefined ? `${bbox.height}px` : "",
    })
    const numbers = this.axes.map((axis) => Number(this.place[axis].toPrecision(4)))
    element.ariaLabel = this.data.note?.[this.row] ?? this.handle.label
    element.title = `${element.ariaLabel}: drag it, or use the arrow keys`
    element.ariaValueNow = numbers[0]
    const {steps, screen, columns} = this.plot, range = this.plot.figure[`${this.axes[0]}_range`]
    const ends = steps[this.handle[this.axes[0]]] ?? [range.start, range.end]
    Object.assign(element, {ariaValueMin: ends[0], ariaValueMax: ends.at(-1)})
    element.ariaValueText = this.axes
      .map((axis, index) => screen.spoken?.(this.handle[axis]) ?? `${columns[axis]}: ${numbers[index]}`).join(", ")
  }

  moveTo(place) {
    if (this.isAt(place, this.place)) return
    this.wanted = Object.fromEntries(this.axes.map((axis) => [axis, this.rest(axis, place[axis])]))
    const values = Object.fromEntries(this.axes.map((axis) => [this.handle[axis], this.wanted[axis]]))
    this.plot.screen.drag(this.plot, this.handle.layer, this.row, values)
    this.show()
    this.waitForLayer()
  }

  waitForLayer() {
    clearTimeout(this.timer)
    this.timer = setTimeout(() => {
      if (!this.isHeld) this.wanted = null
      if (this.element.isConnected) this.show()
    }, PATIENCE_MS)
  }

  grab(down) {
    if (down.button !== 0 || this.isHeld) return
    down.preventDefault()
    const {element, plot} = this, release = holdAxes(plot), listening = new AbortController()
    const start = {x: parseFloat(element.style.left), y: parseFloat(element.style.top)}
    element.focus({preventScroll: true, focusVisible: false})
    element.setPointerCapture(down.pointerId)
    this.isHeld = true
    element.addEventListener("pointermove", (move) => {
      const {bbox, x_scale, y_scale} = plot.view.frame
      this.moveTo({
        x: x_scale.invert(clamp(start.x + move.clientX - down.clientX, bbox.left, bbox.right)),
        y: y_scale.invert(clamp(start.y + move.clientY - down.clientY, bbox.top, bbox.bottom)),
      })
    }, {signal: listening.signal})
    element.addEventListener("lostpointercapture", () => {
      listening.abort()
      this.isHeld = false
      release()
      this.waitForLayer()
    }, {signal: listening.signal})
  }

  press(event) {
    if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    const [along, sign] = ARROWS[event.key], axis = this.axes.length === 1 ? this.axes[0] : along
    this.moveTo({...this.place, [axis]: this.rest(axis, this.place[axis], sign * (event.shiftKey ? 5 : 1))})
  }
}

// Keep one grip on each row of the handle's layer.
function addHandles(plot, handle) {
  const grips = []
  const refresh = () => {
    const rows = plot.sources.get(handle.layer).get_length() ?? 0
    while (grips.length > rows) grips.pop().element.remove()
    while (grips.length < rows) grips.push(new Grip(plot, handle, grips.length))
    for (const grip of grips) grip.show()
  }
  plot.view.repainted.connect(refresh)
  refresh()
}
