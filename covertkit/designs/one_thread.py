"""Holding the linear algebra to one thread.

NumPy and SciPy each bring a pool of threads. When small steps alternate between the two, the pools wait for each
other's cores, and on two cores a design for hundreds of wardens can take twenty times as long.
"""

import threading

from threadpoolctl import ThreadpoolController


class _OneBlasThread:
    """The setting belongs to the whole process, so it is restored when the last caller leaves."""

    def __init__(self) -> None:
        self._lock, self._callers = threading.Lock(), 0
        self._pools: ThreadpoolController | None = None  # Finding them takes milliseconds.

    def __enter__(self) -> None:
        with self._lock:
            if not self._callers:
                self._pools = self._pools or ThreadpoolController()
                self._limits = self._pools.limit(limits=1)
            self._callers += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._callers -= 1
            if not self._callers:
                self._limits.restore_original_limits()


ONE_BLAS_THREAD = _OneBlasThread()
