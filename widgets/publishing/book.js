// The web book's list of chapters starts with the present one in view.
{
  const sidebar = document.getElementById("pst-primary-sidebar"), here = sidebar.querySelector("[aria-current=page]")
  if (here) sidebar.scrollTop = here.offsetTop - sidebar.clientHeight / 3
}
