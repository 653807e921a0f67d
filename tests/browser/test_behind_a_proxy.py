"""The apps behind nginx and behind jupyter-server-proxy, and what they refuse without either."""

import sys
from urllib.parse import urlsplit

import pytest
from driving import Reader, free_port, running, wait_until
from pages import assert_controls_respond
from proxying import BROWSER_OPTIONS, HOST, nginx

pytestmark = pytest.mark.browser
CHAPTER = "05-lemma-1"
HOST_REWRITTEN = {"proxy_set_header Host $host;": ""}
PATH_STRIPPED = {"127.0.0.1:8866;": "127.0.0.1:8866/;"}
AT_THE_ROOT = {"location /covertkit/": "location /"}


@pytest.mark.proxy
@pytest.mark.parametrize(
    ("path", "set_ups"),
    [("/covertkit/", [{}, HOST_REWRITTEN | PATH_STRIPPED]), ("/", [AT_THE_ROOT, AT_THE_ROOT | HOST_REWRITTEN])],
    ids=["under a sub-path", "at the root"],
)
def test_nginx_with_a_login(browser, path, set_ups):
    port, apps_port = free_port(), free_port()
    public = f"https://{HOST}:{port}{path}"
    with running("serve", "--public-url", public, port=apps_port) as server:
        server.prepare(CHAPTER)
        for changes in set_ups:
            with nginx(port, apps_port, changes):
                stranger = Reader(browser, ignore_https_errors=True)
                statuses = []
                stranger.page.on("response", lambda reply, seen=statuses: seen.append(reply.status))
                stranger.page.goto("about:blank")
                stranger.page.evaluate("(address) => { location = address }", public)
                wait_until(lambda: stranger.page.wait_for_timeout(50) or statuses, 30, "a reply")  # noqa: B023
                assert statuses[0] == 401
                stranger.page.context.close()

                reader = Reader(browser, **BROWSER_OPTIONS)
                reader.open(public, has_plots=False)
                reader.page.get_by_text("5. Lemma 1").click()
                reader.page.wait_for_function("ckDrawn()")
                assert assert_controls_respond(reader)
                reader.page.locator("a[rel=contents]").click()
                reader.page.wait_for_url(public)
                wait_until(lambda: not server.kernels(), 30, "the kernel to stop")
                reader.close()


@pytest.mark.proxy
def test_nginx_is_refused_without_the_flag(server, browser):
    port = free_port()
    with nginx(port, urlsplit(server.address).port, AT_THE_ROOT):
        reader = Reader(browser, **BROWSER_OPTIONS)
        assert reader.page.goto(f"https://{HOST}:{port}/").status == 403
        assert "--public-url" in reader.page.inner_text("body")
        reader.close()


def test_jupyterlab_launches_the_apps_behind_its_login(browser, tmp_path):
    """Under a user's path and a host name, as on a JupyterHub."""
    flags = ["--allow-root", "--ip=127.0.0.1", "--ServerApp.base_url=/user/student/", "--ServerApp.answer_yes=True"]
    flags += ["--ServerApp.allow_remote_access=True", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    folders = {f"JUPYTERLAB_{kind}_DIR": str(tmp_path / kind) for kind in ("SETTINGS", "WORKSPACES")}
    with running(*flags, command=[sys.executable, "-m", "jupyterlab"], **folders) as lab:
        address = lab.address.replace("127.0.0.1", HOST)
        reader = Reader(browser)
        reader.page.goto(address.split("lab?")[0] + "covertkit/")
        assert "/login" in reader.page.url
        reader.page.goto(address)
        with reader.page.expect_popup() as popup:
            reader.page.locator(".jp-LauncherCard", has_text="covertkit").click()
        apps = popup.value
        apps.wait_for_selector(".ck-cards", timeout=120_000)
        reader.open(f"{apps.url}voila/render/{CHAPTER}.ipynb")
        reader.problems.clear()  # JupyterLab's own.
        assert "/user/student/covertkit/" in reader.page.url and assert_controls_respond(reader)
        reader.page.context.close()
