// The small tools of a page: the key that reaches the search box, and a button that copies each listing.

document.addEventListener("keydown", (event) => {
  if (event.key !== "k" || !(event.ctrlKey || event.metaKey)) return
  event.preventDefault()
  const menu = document.querySelector(".ck-menu")
  menu.setAttribute("aria-expanded", menu.offsetParent !== null)
  document.querySelector(".ck-search input").focus()
})

// A class that reaches the server over plain HTTP has no `navigator.clipboard`, so the listing is selected and copied.
function copyListing(listing) {
  getSelection().selectAllChildren(listing)
  const isCopied = document.execCommand("copy")
  if (isCopied) getSelection().removeAllRanges()
  return isCopied
}

for (const listing of document.querySelectorAll(".ck-code > pre")) {
  const button = Object.assign(document.createElement("button"), {type: "button", textContent: "Copy"})
  button.className = "ck-copy ck-screen-only"
  button.setAttribute("aria-live", "polite")
  button.onclick = async () => {
    button.textContent = copyListing(listing) ? "Copied" : "Press Ctrl+C"
    await pause(2000)
    button.textContent = "Copy"
  }
  listing.after(button)
}
