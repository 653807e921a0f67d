"""The address of a page's live twin: the same chapter as an app, on Binder."""

import os
from urllib.parse import quote

from .chapters import Chapter


def app_path(chapter: Chapter | None) -> str:
    """Return where a Jupyter server with jupyter-server-proxy has a chapter's app, or for None the apps' contents."""
    return f"covertkit/voila/render/{chapter.name}.ipynb" if chapter else "covertkit/"


def live_twin(chapter: Chapter | None) -> str | None:
    """Return the address on Binder, if the build knows its repository. GitHub's workflows set both variables."""
    if not (repository := os.environ.get("GITHUB_REPOSITORY")):
        return None
    commit = quote(os.environ.get("GITHUB_SHA") or "HEAD", safe="")
    return f"https://mybinder.org/v2/gh/{quote(repository)}/{commit}?urlpath={quote(app_path(chapter), safe='')}"
