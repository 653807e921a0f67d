"""Do the imports, and then take jobs from the server: `python -m covertkit_widgets.server.worker fork|spare`.

Each line of input names a folder that holds a job. The input ends when the server does.
"""

import gc
import json
import os
import signal
import sys
import traceback

from .jobs import run_job, warm_up


def _fork_for_each_job() -> None:
    """Answer each job with the id of the process that runs it."""
    answers = os.dup(1)
    os.dup2(2, 1)  # Nothing that a library prints may pass for an answer.
    warm_up(thoroughly=True)
    gc.collect()
    gc.freeze()  # A child's garbage collector would otherwise touch, and so copy, the memory that it shares.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # The system then clears finished children away.
    parent = os.getpid()
    for line in sys.stdin:
        if child := os.fork():
            os.write(answers, f"{child}\n".encode())
            continue
        try:
            os.setsid()
            os.close(answers)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            run_job(json.loads(line), parent)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)


def _take_one_job() -> None:
    warm_up(thoroughly=False)
    if line := sys.stdin.readline():
        run_job(json.loads(line), int(os.environ["JPY_PARENT_PID"]))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Jupyter interrupts a kernel before it stops it.
    _fork_for_each_job() if sys.argv[1] == "fork" else _take_one_job()
    os._exit(0)  # Nothing is left to save, and tidying up so many modules is slow.
