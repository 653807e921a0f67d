// The studio's form, its uploads, its address and the clipboard. The kernel's half is panel.py.

class Studio extends Screen {
  listen() {
    this.addEventListener("input", ({target}) => {
      if (target.type === "text") target.dataset.isTyped = true  // The kernel must not write over it meanwhile.
      if (target.type !== "range") return
      const field = this.fieldOf(target)
      field.value = JSON.parse(target.dataset.texts)[target.value]
      this.edit(field)
    })
    this.addEventListener("change", ({target}) => {
      if (target.type === "file") this.upload(target)
      else if (target.type !== "range") this.edit(target)
    })
    this.addEventListener("focusout", ({target}) => delete target.dataset.isTyped)
  }

  fieldOf(slider) { return slider.closest(".ck-control").querySelector(".ck-field") }

  edit(field) {
    delete field.dataset.isTyped
    this.kernel.ask("edit", [field.name, field.type === "checkbox" ? field.checked : field.value], {kind: field.name})
    this.announce()
  }

  announce() {
    for (const slider of this.querySelectorAll("[type=range]"))
      slider.ariaValueText = `${this.fieldOf(slider).value} ${slider.dataset.unit}`.trim()
  }

  reset() { this.kernel.ask("reset", []) }

  // The server drops an oversized message without a word, so the page has to refuse first.
  async upload(input) {
    const [file] = input.files, limit = this.data.uploadBytes
    input.value = ""  // So that the same file can be sent again.
    if (!file) return
    const refuse = (reason) => this.kernel.ask("say", [`${file.name}: ${reason}`])
    if (file.size > limit) return refuse(`is over the studio's ${limit >> 20} MiB. Use the command line.`)
    const contents = await file.arrayBuffer().catch(() => refuse("could not be read."))
    if (contents) this.kernel.ask("load", [file.name], {kind: file, buffers: [contents]})
  }
}

customElements.define("ck-studio", Studio)

// The kernel writes <ck-address query="…"> after each change. Browsers limit how often an address may change.
let addressTimer
customElements.define("ck-address", class extends HTMLElement {
  connectedCallback() {
    if (this.closest(".ck-waiting")) return  // Until the kernel has read the address, this is only the usual one.
    clearTimeout(addressTimer)
    addressTimer = setTimeout(() => history.replaceState(history.state, "", addressOf(this)), 300)
  }
})

function addressOf(element) {
  return Object.assign(new URL(location), {search: element.getAttribute("query")}).href
}

// navigator.clipboard is missing from pages served over plain HTTP.
function copy(text, button) {
  document.addEventListener("copy", (event) => {
    event.clipboardData.setData("text/plain", text)
    event.preventDefault()
  }, {once: true})
  if (document.execCommand("copy")) button.textContent = "Copied"
}

actions.upload = (button) => button.nextElementSibling.click()
actions["copy-python"] = (button) => copy(explorerOf(button).querySelector(".ck-snippet").textContent, button)
actions["copy-link"] = (button) => copy(addressOf(explorerOf(button).querySelector("ck-address")), button)
