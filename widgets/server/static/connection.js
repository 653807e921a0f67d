// A page and its kernel: telling Voilà where it is, noticing when the kernel has gone, and resuming.

const ROOT = new URL("../../", location)
const ASK_EVERY_MS = 4000, SLOW_START_MS = 60_000
const SETTINGS_KEY = `covertkit settings ${location.pathname}`

function notify(text, onResume = null) {
  const notice = document.getElementById("ck-notice"), button = notice.querySelector("button")
  if (notice.firstElementChild.textContent !== text) notice.firstElementChild.textContent = text
  notice.hidden = !text
  button.hidden = !onResume
  button.onclick = onResume
  document.body.classList.toggle("ck-stopped", Boolean(onResume))
  if (onResume && document.fullscreenElement) document.exitFullscreen()
}

// Returns the server's answer, or null if it cannot be reached. A proxy that wants a new login counts as an answer.
async function ask(path) {
  try {
    const reply = await fetch(new URL(path, ROOT), {redirect: "manual", signal: AbortSignal.timeout(30_000)})
    if (reply.type === "opaqueredirect" || [401, 403].includes(reply.status)) return {needsLogin: true}
    return reply.ok ? await reply.json() : null
  } catch {
    return null
  }
}

const askAboutPage = () => ask(`api/pages/${document.body.dataset.page}`)

// Every slider and menu of the page, always in the same order.
async function controlModels() {
  const within = (model) => model.has("index") ? [model] : (model.get("children") ?? []).flatMap(within)
  const slots = [...document.querySelectorAll(".ck-slot")]
  return (await Promise.all(slots.map(({id}) => jupyterapp.widgetManager.get_model(id)))).flatMap(within)
}

async function restoreControls() {
  const saved = JSON.parse(sessionStorage.getItem(SETTINGS_KEY))
  sessionStorage.removeItem(SETTINGS_KEY)
  // A page whose settings are in its address has restored them already.
  if (!saved || location.search || saved.static !== document.body.dataset.static) return
  const models = await controlModels()
  if (models.length !== saved.indices.length) return
  models.forEach((model, place) => {
    model.set("index", saved.indices[place])
    model.save_changes()
  })
}

async function resume() {
  if (!await askAboutPage()) return notify("The server is still not answering. Is covertkit running?", resume)
  try {
    if (!document.querySelector(".ck-waiting")) {
      const indices = (await controlModels()).map((model) => model.get("index"))
      sessionStorage.setItem(SETTINGS_KEY, JSON.stringify({static: document.body.dataset.static, indices}))
    }
  } finally {
    location.reload()
  }
}

async function watchKernel(kernelId) {
  let unanswered = 0
  while (true) {
    await pause(ASK_EVERY_MS)
    const answer = await ask(`api/readers/${kernelId}`), kernel = window.jupyterapp?.widgetManager?.kernel
    unanswered = answer ? 0 : unanswered + 1
    const hasGivenUp = window.jupyterapp && (!kernel || kernel.connectionStatus === "disconnected")
    if (answer && (!answer.alive || hasGivenUp))
      return notify("This page’s kernel has stopped, so its explorers cannot respond.", resume)
    if (answer && performance.now() > SLOW_START_MS && document.querySelector(".ck-waiting"))
      notify("The explorers are slow to start. You can go on waiting, or start them afresh.", resume)
    else if (answer) notify("")
    else if (unanswered === 2) notify("The server is not answering, so the explorers cannot respond.", resume)
  }
}

function connect() {
  const element = document.getElementById("jupyter-config-data"), config = JSON.parse(element.textContent)
  const assets = new URL(document.body.dataset.static, location).pathname
  element.textContent = JSON.stringify({
    ...config,
    baseUrl: ROOT.pathname,
    fullStaticUrl: `${assets}voila`,
    fullLabextensionsUrl: `${assets}extensions`,
    fullMathjaxUrl: "data:text/javascript,//",  // The page has its own.
  })
  // Voilà stops a kernel on "beforeunload", which a closing tab does not always send.
  addEventListener("pagehide", () => navigator.sendBeacon(new URL(`voila/api/shutdown/${config.kernelId}`, ROOT)))
  addEventListener("pageshow", (event) => event.persisted && location.reload())
  slotsAreFilled.then(() => notify("")).then(restoreControls)
  watchKernel(config.kernelId)
}

async function reloadWhen(isReady, everyMilliseconds) {
  while (true) {
    await pause(everyMilliseconds)
    const answer = await askAboutPage()
    if (answer?.failure) return notify(`This page’s figures could not be prepared: ${answer.failure}`, resume)
    if (answer && isReady(answer)) return location.reload()
  }
}

if (document.body.dataset.state === "live") connect()
if (document.body.dataset.state === "full") reloadWhen((answer) => answer.room, ASK_EVERY_MS)
if (document.body.dataset.state === "preparing") {
  notify("Preparing this page’s figures. That happens once, and they will appear by themselves.")
  reloadWhen((answer) => answer.prepared, 300)
}
