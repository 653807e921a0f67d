// An explorer's controls, its buttons, and the "Try this" buttons in the prose around it.

const PLAY_MS = 6000, SLOWEST_STEP_MS = 500  // How long the play button takes over a whole slider, and over one step.
const NOT_LOADED = "The results for this setting could not be loaded, so the plots show the last one that was. Check "
  + "the connection, or that the book came with its folder _static/results. Then move a control to try again."

const explorerOf = (button) => button.closest(".ck-explorer")

class Explorer extends Screen {
  listen() {
    this.places = {...this.data.defaults}  // The index of each control's option, by name.
    this.stored = this.data.pieces && new StoredResults(this.data)
    this.addEventListener("input", ({target}) => this.move({[target.name]: Number(target.value)}))
    for (const approach of ["pointerdown", "pointermove", "focusin"])
      this.addEventListener(approach, () => this.stored?.loadAround(this.places), {once: true})
    this.announce()
  }

  setControls(places) {
    super.setControls(Object.assign(this.places, places))
  }

  textOf(name) { return this.data.controls.find((one) => one.name === name).texts[this.places[name]] }
  spoken(name) { return `${this.data.controls.find((one) => one.name === name).label}: ${this.textOf(name)}` }

  announce() {
    for (const slider of this.querySelectorAll(".ck-controls [type=range]"))
      slider.ariaValueText = slider.closest(".ck-control").querySelector("output").value = this.textOf(slider.name)
    this.querySelector(".ck-plots").dataset.settings = this.data.controls.map(({name}) => this.spoken(name)).join(" · ")
  }

  move(places, isPlayed = false) {
    if (!isPlayed) this.stop()
    this.setControls(places)
    if (this.stored) this.showStored({...this.places})
    else this.kernel.ask("move", [{...this.places}])
    this.showProgress(0)
  }

  async showStored(places) {
    this.latest = places
    this.isBusy = true
    const {message, readout, layers} = await this.stored.view(places).catch(() => ({message: NOT_LOADED}))
    if (this.latest !== places) return
    this.isBusy = false
    this.say(message)
    if (readout === undefined) return
    this.show(layers)
    if (this.readout !== readout) this.write("ck-readout", this.readout = readout)
    setTimeout(() => this.latest === places && this.stored.loadAround(places), 60)
  }

  reset() { this.move(this.data.defaults) }

  drag(plot, layer, row, values) {
    this.move(Object.fromEntries(Object.entries(values).map(([name, value]) => [name, plot.steps[name].indexOf(value)])))
  }

  // Step a slider to its end, from its start if it is there already. Each step waits for the last one's view.
  play(button) {
    const {name, max} = button.nextElementSibling, wasPlaying = button.ariaPressed === "true", last = Number(max)
    this.stop()
    if (wasPlaying) return
    const step = () => {
      if (this.isBusy) return
      this.move({[name]: (this.places[name] + 1) % (last + 1)}, true)
      if (this.places[name] === last) this.stop()
    }
    button.ariaPressed = true
    this.querySelector(".ck-readout").ariaBusy = true  // A screen reader waits for the end.
    this.playing = setInterval(step, Math.min(PLAY_MS / last, SLOWEST_STEP_MS))
    step()
  }

  stop() {
    clearInterval(this.playing)
    this.querySelector(".ck-readout").ariaBusy = null
    for (const button of this.querySelectorAll(".ck-play")) button.ariaPressed = false
  }

  showProgress(share) {
    const [button, bar] = this.querySelector(".ck-refine")?.children ?? []
    if (!button) return
    button.textContent = share === 1 ? button.dataset.done : button.dataset.offer
    button.ariaDisabled = share > 0
    Object.assign(bar, {value: share, hidden: share % 1 === 0})
  }

  // Scroll no further than it takes to show the plots and the controls.
  async comeIntoView(from) {
    const scroller = from.closest(".jp-WindowedPanel-outer")
    const cell = (element) => element.closest("[data-windowed-list-index]")?.dataset.windowedListIndex
    const isAway = () => !this.checkVisibility({checkOpacity: true})
    for (let tries = 0; scroller && isAway() && tries < 60; tries++) {  // Lead JupyterLab back to its cell.
      scroller.scrollBy(0, (Math.sign(cell(this) - cell(from)) || -1) * scroller.clientHeight / 2)
      await delay(50)
    }
    const plots = this.querySelector(".ck-plots"), isStill = scroller || matchMedia("(prefers-reduced-motion)").matches
    const block = plots.offsetHeight > innerHeight - 80 ? "start" : "nearest"
    plots.scrollIntoView({block, behavior: isStill ? "instant" : "smooth"})
    this.animate({boxShadow: ["0 0 0 4px #0072b2aa", "0 0 0 4px #0072b200"]}, 1200)
  }
}

customElements.define("ck-explorer", Explorer)

actions.reset = (button) => explorerOf(button).reset()
actions.play = (button) => explorerOf(button).play(button)
actions.refine = (button) => {
  explorerOf(button).kernel.ask("refine", [])
  explorerOf(button).showProgress(0.01)
}
actions.step = (button) => {
  const explorer = explorerOf(button), {name, texts} = explorer.data.controls.find((one) => one.name === button.dataset.steps)
  explorer.move({[name]: (explorer.places[name] + 1) % texts.length})
}

document.addEventListener("click", ({target}) => {
  const button = target.closest?.("button.ck-preset")
  if (!button) return
  const notebook = button.closest(".jp-Notebook")  // Another notebook that is open may use the same name.
  const owners = [...screens].filter(({data}) => Object.hasOwn(data.presets ?? {}, button.value))
  const explorer = owners.findLast((one) => one.notebook === notebook) ?? owners.findLast((one) => !one.notebook)
  button.classList.toggle("ck-unready", !explorer)
  explorer?.move(explorer.data.presets[button.value])
  explorer?.comeIntoView(button)
})

// For a page that must reload: where its controls are, and putting them back.
const explorers = () => [...document.querySelectorAll("ck-explorer")]
covertkit.settings = () => explorers().map(({places}) => places)
covertkit.restore = (settings) => explorers().forEach((one, index) => {
  if (JSON.stringify(settings[index] ?? one.places) !== JSON.stringify(one.places)) one.move(settings[index])
})
