"""From the MyST chapters to notebooks, Voilà apps, papermill tests and the static book."""
