// A screen's end of the widget in link.py. The kernel gets one request at a time, and of those that wait for it only
// the latest of each kind is kept, so a drag never queues stale work.

const ANSWER_MS = 5000  // After this long the next request goes anyway, in case an answer was lost.

class Kernel {
  waiting = new Map()
  asked = null  // The id of the request that is not answered yet.
  seen = {}  // What has been shown of each trait and region.

  constructor(screen) { this.screen = screen }

  connect(model) {
    this.model = model
    model.on("change", () => this.update())
    this.update()
  }

  ask(name, parameters, {kind = name, buffers} = {}) {
    this.waiting.delete(kind)
    this.waiting.set(kind, {request: {name, arguments: parameters}, buffers})
    this.screen.isBusy = true
    if (!this.asked) this.sendNext()
  }

  sendNext() {
    if (!this.model || !this.waiting.size) return
    const [[kind, {request, buffers}]] = this.waiting
    this.waiting.delete(kind)
    this.asked = String(Math.random())
    this.model.send({...request, id: this.asked}, undefined, buffers)
    clearInterval(this.timer)
    this.timer = setInterval(() => this.sendNext(), ANSWER_MS)
  }

  isNew(name, value) { return this.seen[name] !== (this.seen[name] = value) }

  update() {
    const {model, screen} = this
    if (this.isNew("layers", model.get("layers"))) screen.show(model.get("layers"))
    for (const [name, html] of Object.entries(model.get("regions"))) if (this.isNew(name, html)) screen.write(name, html)
    if (model.get("answered") === this.asked) {
      this.asked = null
      clearInterval(this.timer)
    }
    if (!this.asked) this.sendNext()
    if (!this.asked) screen.setControls(model.get("settings"))  // The reader has nothing newer.
    screen.isBusy = Boolean(this.asked)
    screen.showProgress?.(model.get("progress"))
  }
}
