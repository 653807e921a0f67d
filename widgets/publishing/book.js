// The web book's list of chapters starts with the present one in view, and its dark theme stays off paper.
{
  const sidebar = document.getElementById("pst-primary-sidebar"), here = sidebar.querySelector("[aria-current=page]")
  if (here) sidebar.scrollTop = here.offsetTop - sidebar.clientHeight / 3

  const page = document.documentElement.dataset
  let onScreen
  addEventListener("beforeprint", () => {
    onScreen ??= page.theme
    page.theme = "light"
  })
  addEventListener("afterprint", () => {
    page.theme = onScreen ?? page.theme
    onScreen = undefined
  })
}
