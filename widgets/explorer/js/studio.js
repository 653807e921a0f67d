// What the studio needs from the page: its address, a limit on uploads, and the clipboard.

// The kernel writes <ck-address query="…"> after each change. Browsers limit how often an address may change.
let addressTimer
customElements.define("ck-address", class extends HTMLElement {
  connectedCallback() {
    clearTimeout(addressTimer)
    addressTimer = setTimeout(() => history.replaceState(history.state, "", addressOf(this)), 300)
  }
})

function addressOf(element) {
  return Object.assign(new URL(location), {search: element.getAttribute("query")}).href
}

// The server drops an oversized message without a word, so the browser has to refuse first. ipywidgets has no size
// option and keeps its file input out of the page, but it passes whatever its FileReader throws to the `error` trait.
const readFile = FileReader.prototype.readAsArrayBuffer
FileReader.prototype.readAsArrayBuffer = function (file) {
  const limit = document.querySelector("[data-ck-upload-bytes]")?.dataset.ckUploadBytes
  if (file instanceof File && file.size > limit)
    throw `${file.name}: is over the studio's ${limit >> 20} MiB. Use the command line.`
  readFile.call(this, file)
}

// navigator.clipboard is missing from pages served over plain HTTP.
function copy(text, button) {
  document.addEventListener("copy", (event) => {
    event.clipboardData.setData("text/plain", text)
    event.preventDefault()
  }, {once: true})
  if (document.execCommand("copy")) button.textContent = "Copied"
}

actions["copy-python"] = (button) => copy(button.closest(".ck-explorer").querySelector(".ck-snippet").textContent, button)
actions["copy-link"] = (button) => copy(addressOf(button.closest(".ck-explorer").querySelector("ck-address")), button)
