"""Jupyter's kernel manager, taught to take its process from a starter."""

from collections.abc import Awaitable, Callable
from typing import Any

from jupyter_client.provisioning import LocalProvisioner
from jupyter_server.services.kernels.kernelmanager import ServerKernelManager

from .processes import Process


class _Provisioner(LocalProvisioner):
    start_process: Callable[[str], Awaitable[Process]]

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        manager: Any = self.parent
        process: Any = await self.start_process(manager.connection_file)
        self.process, self.pid, self.pgid = process, process.pid, process.pid
        return self.connection_info


class ReaderKernel(ServerKernelManager):
    """One reader's kernel."""

    async def start_kernel(self, *args: Any, **keywords: Any) -> None:  # type: ignore[override]
        """Start it by the keyword `start_process`, a function of the connection file."""
        provisioner = _Provisioner(kernel_id=keywords["kernel_id"], kernel_spec=self.kernel_spec, parent=self)
        provisioner.start_process = keywords.pop("start_process")
        self.provisioner = provisioner
        await super().start_kernel(*args, **keywords)
