// The static book's controls, which choose among the results that widgets/static.py puts in the page.

const storedResults = new WeakMap()

function stopText(control) {
  if (control.type !== "range") return control.value
  const text = JSON.parse(control.dataset.texts)[control.value]
  control.setAttribute("aria-valuetext", text)
  control.parentElement.querySelector("output").textContent = text
  return text
}

function showStops(explorer) {
  if (!storedResults.has(explorer))
    storedResults.set(explorer, JSON.parse(explorer.querySelector("script.ck-results").textContent))
  const {states, pool} = storedResults.get(explorer)
  const state = states[[...explorer.querySelectorAll(".ck-controls [name]")].map(stopText).join("|")]
  explorer.querySelector(".ck-message").textContent = state.message ?? ""
  if (!state.layers) return
  for (const {sources} of plotsIn(explorer)) fill(sources, state.layers, (index) => pool[index])
  explorer.querySelector(".ck-readout").innerHTML = pool[state.readout]
}

// The reader may have moved a control before its plots arrived.
function catchUpWithStops(explorer) {
  if (storedResults.has(explorer)) showStops(explorer)
}

function moveStops(explorer, steps, values) {
  for (const control of explorer.querySelectorAll(".ck-controls [name]"))
    if (control.name in values) control.value = steps[control.name].indexOf(values[control.name])
  showStops(explorer)
}

document.addEventListener("input", ({target}) => {
  const explorer = target.closest?.(".ck-explorer")
  if (explorer?.querySelector("script.ck-results")) showStops(explorer)
})
