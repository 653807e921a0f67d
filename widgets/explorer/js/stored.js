// The web book's results, in the pieces that static.py describes. A page opened from disk may not fetch, but it may
// add a script, so each piece is one.

const RESULTS = document.currentScript?.src ? new URL("results/", document.currentScript.src) : "results/"

function loadPiece(name) {
  const script = Object.assign(document.createElement("script"), {src: `${RESULTS}${name}.js`})
  return new Promise((resolve, reject) => {
    script.onload = script.onerror = () => script.piece ? resolve(script.piece) : reject(new Error(name))
    document.head.append(script)
  }).finally(() => script.remove())
}

class StoredResults {
  constructor({controls, pieces, layers}) { Object.assign(this, {controls, pieces, first: layers}) }

  // Return a state or an item by its number. A piece that failed is asked for again the next time.
  async find(kind, number) {
    const piece = this.pieces.findLast((one) => one[kind] <= number)
    piece.content ??= loadPiece(piece.name).catch((error) => {
      piece.content = null
      throw error
    })
    return (await piece.content)[`${kind}s`][number - piece[kind]]
  }

  async view(places) {
    const state = await this.find("state", this.controls.reduce((sum, {name, texts}) => sum * texts.length + places[name], 0))
    const [message, readout, names, ...columns] =
      await Promise.all(state.map((item) => item === null ? null : this.find("item", item)))
    const layers = {}
    names?.forEach(([layer, key], index) => (layers[layer] ??= {})[key] = columns[index] ?? this.first[layer][key])
    return {message, readout, layers}
  }

  // Load what one more step of any control would need.
  loadAround(places) {
    for (const {name, texts} of this.controls)
      for (const step of [-1, 1])
        this.view({...places, [name]: (places[name] + step + texts.length) % texts.length}).catch(() => {})
  }
}
