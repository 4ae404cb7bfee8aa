"""Home Assistant as a child process."""

import asyncio
import errno
from pathlib import Path
import socket
import sys

from .errors import DemoError
from .folder import HOST

RESTART_EXIT_CODE = 100
STOP_SECONDS = 30


def check_port(port: int) -> None:
    """Refuse a port that Home Assistant could not listen on."""
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        reason = "is in use" if error.errno == errno.EADDRINUSE else f"cannot be used ({error.strerror})"
        raise DemoError(f"Port {port} {reason}. Choose another with --port.") from None


async def serve(folder: Path) -> None:
    """Run Home Assistant until it is shut down or this is cancelled, and start it again when it asks."""
    while (code := await _run_once(folder)) == RESTART_EXIT_CODE:
        pass
    if code:
        raise DemoError(f"Home Assistant ended with code {code}. See {folder / 'console.log'}.")


async def _run_once(folder: Path) -> int:
    command = (sys.executable, "-P", "-m", "demo.offline", "--config", folder, "--skip-pip", "--log-no-color")
    with (folder / "console.log").open("w") as console:
        # In a session of its own it does not get Ctrl-C as well, which would cut its shutdown short.
        child = await asyncio.create_subprocess_exec(
            *command, stdin=asyncio.subprocess.PIPE, stdout=console, stderr=console, start_new_session=True
        )
    try:
        return await child.wait()
    finally:
        await _stop(child)


async def _stop(child: asyncio.subprocess.Process) -> None:
    if child.returncode is None:
        child.terminate()
        try:
            await asyncio.wait_for(child.wait(), STOP_SECONDS)
        except TimeoutError:
            child.kill()
            await child.wait()
