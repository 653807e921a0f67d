// The figures of a page: recorded ones, which need no kernel, and the slots that Voilà fills with live explorers.

// A placeholder's numbers are for the usual settings, so they are hidden when the address holds others.
document.body.classList.toggle("ck-has-settings", Boolean(location.search))

function drawFigure(postponed) {
  if (!postponed.isConnected) return
  const script = document.createElement("script")
  script.textContent = postponed.textContent
  postponed.replaceWith(script)
}

function isDrawn(live) {
  const plots = [...Bokeh.index].filter((view) => view.model.renderers && live.contains(view.el))
  return live.querySelector(".jupyter-widgets > .jupyter-widgets") !== null
    && plots.length === live.querySelectorAll(".ck-plot-title").length
    && plots.every((view) => view.has_finished())
}

async function until(isSo) {
  while (!isSo()) await pause(15)
}

// A live explorer is built unseen, over a placeholder of its own size, and is shown once it is whole.
async function fillSlot(slot, manager) {
  const live = slot.querySelector(".ck-live")
  const {luminoWidget} = await manager.create_view(await manager.get_model(slot.id))
  luminoWidget.constructor.attach(luminoWidget, live)
  await until(() => isDrawn(live))
  slot.querySelector(".ck-waiting").remove()
  await Promise.race([new Promise(requestAnimationFrame), pause(100)])  // Let it be seen before other work begins.
  await nextTask()
  noteLiveExplorer()
}

// Nothing is asked of Voilà's widget manager until it has every widget, because an earlier request can fail for good.
// Then the explorers come one at a time, the nearest to the reader first.
async function fillSlots() {
  await until(() => window.jupyterapp?.widgetManager?.restoredStatus)
  const distance = (slot) => Math.abs(slot.getBoundingClientRect().top)
  const slots = [...document.querySelectorAll(".ck-slot")].sort((one, other) => distance(one) - distance(other))
  const filling = []
  for (const slot of slots) {
    filling.push(fillSlot(slot, jupyterapp.widgetManager))
    await Promise.race([filling.at(-1), pause(3000)])
  }
  await Promise.all(filling)
}

const slotsAreFilled = new Promise((resolve) => {
  if (document.body.dataset.state === "live") addEventListener("DOMContentLoaded", () => fillSlots().then(resolve))
  else resolve()
})

// A recorded figure is drawn as it comes into view, or else once the explorers are live.
addEventListener("DOMContentLoaded", async () => {
  const postponed = [...document.querySelectorAll("script[type='ck/figure']")]
  for (const script of postponed)
    new IntersectionObserver(([entry]) => entry.isIntersecting && drawFigure(script)).observe(script.parentElement)
  await Promise.all([mathematicsIsTypeset, slotsAreFilled])
  for (const script of postponed) {
    drawFigure(script)
    await nextTask()
  }
})
