// The slots of a page. Each holds a recorded explorer, which draws itself at once and is then given its kernel.

// A recording shows the usual settings, so it is hidden while the address holds others.
document.body.classList.toggle("ck-has-settings", Boolean(location.search))

async function until(isSo) {
  while (!isSo()) await pause(15)
}

// Any other widget is built unseen, over a placeholder of its own size, and is shown once it is whole.
async function replacePlaceholder(slot, manager, model) {
  const live = slot.querySelector(".ck-live"), {luminoWidget} = await manager.create_view(model)
  luminoWidget.constructor.attach(luminoWidget, live)
  await until(() => live.querySelector(".jupyter-widgets > .jupyter-widgets"))
  slot.querySelector(".ck-waiting").remove()
}

async function fillSlot(slot, manager) {
  const box = await manager.get_model(slot.id), [link] = box.get("children")
  const waiting = slot.querySelector(".ck-waiting"), screen = waiting.firstElementChild
  if (screen?.connect && link.has("answered")) {
    waiting.className = ""
    waiting.inert = false
    screen.connect(link)
  } else await replacePlaceholder(slot, manager, box)
  noteLiveExplorer()
}

// Nothing is asked of Voilà's widget manager until it has every widget, because an earlier request can fail for good.
async function fillSlots() {
  await until(() => window.jupyterapp?.widgetManager?.restoredStatus)
  await Promise.all([...document.querySelectorAll(".ck-slot")].map((slot) => fillSlot(slot, jupyterapp.widgetManager)))
}

const slotsAreFilled = new Promise((resolve) => {
  if (document.body.dataset.state === "live") addEventListener("DOMContentLoaded", () => fillSlots().then(resolve))
  else resolve()
})

// Plots that are out of view wait for the mathematics and the kernel, though not for one that never comes.
covertkit.moreUrgent = Promise.race([Promise.all([mathematicsIsTypeset, slotsAreFilled]), pause(8000)])
