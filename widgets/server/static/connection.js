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

function restoreControls() {
  const saved = JSON.parse(sessionStorage.getItem(SETTINGS_KEY))
  sessionStorage.removeItem(SETTINGS_KEY)
  // A page whose settings are in its address has restored them already.
  if (!saved || location.search || saved.static !== document.body.dataset.static) return
  covertkit.restore(saved.settings)
}

async function resume() {
  if (!await askAboutPage()) return notify("The server is still not answering. Is covertkit running?", resume)
  try {
    if (!document.querySelector(".ck-waiting")) {
      const settings = covertkit.settings()
      sessionStorage.setItem(SETTINGS_KEY, JSON.stringify({static: document.body.dataset.static, settings}))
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
