// A screen: plots, a readout and a message line, with the HTML of frame.py. Explorers and the studio add controls.

const screens = new Set()  // Also those that JupyterLab has taken out of the page while they are out of view.
const PAPER_WIDTH = 680  // In pixels, between the margins of A4 or Letter.

class Screen extends HTMLElement {
  connectedCallback() {
    this.notebook = this.closest(".jp-Notebook")
    if (document.readyState === "loading") addEventListener("DOMContentLoaded", () => this.start())
    else this.start()
  }

  start() {
    if (this.data) return
    screens.add(this)
    this.data = JSON.parse(this.querySelector(".ck-data").textContent)
    this.layers = {...this.data.layers}
    this.kernel = new Kernel(this)
    this.plots = [...this.querySelectorAll(".ck-canvas")]
      .map((canvas, index) => ({...this.data.plots[index], canvas, screen: this, filled: {}}))
    this.plots.forEach(drawSoon)
    this.dataset.lmSuppressShortcuts = true  // JupyterLab has uses of its own for keys, and the book turns its pages.
    this.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation())
    this.addEventListener("submit", (event) => event.preventDefault())
    new ResizeObserver(() => this.fitPaper()).observe(this)
    this.listen?.()
    if (this.dataset.link) window.jupyterapp?.widgetManager?.get_model(this.dataset.link).then((one) => this.connect(one))
  }

  connect(model) {
    this.start()
    this.kernel.connect(model)
  }

  forget() {
    screens.delete(this)
    for (const plot of this.plots ?? []) {
      undrawn.delete(plot)
      plot.view?.remove()
    }
  }

  // Plots are not drawn again for paper, so there an explorer keeps its width and is scaled to fit.
  fitPaper() {
    if (matchMedia("print").matches || !this.offsetWidth) return
    this.style.setProperty("--width", `${this.offsetWidth}px`)
    this.style.setProperty("--zoom", Math.min(PAPER_WIDTH / this.offsetWidth, 1))
  }

  get isBusy() { return this.classList.contains("ck-busy") }
  set isBusy(isSo) { this.classList.toggle("ck-busy", isSo) }

  show(layers) {
    Object.assign(this.layers, layers)
    this.plots.forEach(fill)
    this.describeSoon()
  }

  write(region, html) {
    this.querySelector(`.${region}`).innerHTML = html
    this.describeSoon()
  }

  say(text) {
    const message = this.querySelector(".ck-message")
    if (message.textContent !== text) message.textContent = text
  }

  describeSoon() {
    clearTimeout(this.describing)
    this.describing = setTimeout(() => plotsIn(this).forEach(describe), 150)
  }

  setControls(values) {
    for (const control of this.querySelectorAll(".ck-controls :is([name], [data-steps]):not([data-is-typed])")) {
      const value = values[control.name || control.dataset.steps]
      if (value === undefined) continue
      if (control.type === "radio") control.checked = control.value === String(value)
      else if (control.type === "checkbox") control.checked = value
      else control.value = value
    }
    this.announce?.()
  }

  drag(plot, layer, row, values) { this.kernel.ask("drag", [layer, row, values], {kind: `drag ${layer} ${row}`}) }
}

customElements.define("ck-screen", Screen)
