"""One reader's kernel, heard directly and not through a server."""

import json
import os
import subprocess
import sys

import pytest
from jupyter_client import BlockingKernelClient
from jupyter_client.connect import write_connection_file

from covertkit_widgets.environment import JOB_FILE

pytestmark = pytest.mark.chapters

# The cell speaks until the test has heard it, so that the test is surely listening when the widget is made.
CELL = """
import os, sys, time
import ipywidgets
while not os.path.exists("heard"):
    print("starting", file=sys.stderr, flush=True)
    time.sleep(0.1)
slider = ipywidgets.IntSlider()
slider
"""


def test_a_starting_kernel_announces_no_widget(tmp_path):
    """A page that joined midway through the announcements would miss some, and stay blank."""
    connection_file, _ = write_connection_file(str(tmp_path / "connection.json"), ip="127.0.0.1", key=b"test")
    job = {"mode": "app", "cells": {"cell": CELL}, "slots": ["slot"], "store": [], "query": ""}
    (tmp_path / JOB_FILE).write_text(json.dumps(job | {"connection_file": connection_file}))
    client = BlockingKernelClient(connection_file=connection_file)
    client.load_connection_file()
    command = [sys.executable, "-m", "covertkit_widgets.server.worker", "spare"]
    environment = os.environ | {"JPY_PARENT_PID": str(os.getpid())}
    with subprocess.Popen(command, stdin=subprocess.PIPE, text=True, env=environment) as kernel:
        try:
            print(json.dumps(str(tmp_path)), file=kernel.stdin, flush=True)
            client.start_channels(hb=False)
            while client.get_iopub_msg(timeout=120)["msg_type"] != "stream":
                pass
            (tmp_path / "heard").touch()
            client.execute("slider.value = 7")
            heard = []
            while "comm_msg" not in heard:  # Later changes do reach the page.
                heard.append(client.get_iopub_msg(timeout=60)["msg_type"])
        finally:
            client.stop_channels()
            kernel.kill()
    assert "comm_open" not in heard and "execute_input" in heard
