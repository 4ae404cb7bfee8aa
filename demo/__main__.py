"""Start Home Assistant with a simulated home that Antwatt runs."""

import argparse
import asyncio
import json
from pathlib import Path
import secrets
import signal
import sys
from zoneinfo import ZoneInfo

from aiohttp import ClientError, ClientSession

from .client import Client, until
from .dashboard import add_dashboard, has_dashboard
from .errors import DemoError
from .folder import DEMO, HOST, LOGIN, claim, prepare, read_login, write_secret
from .household import TARIFF_NOTE, move_in
from .report import describe
from .server import check_port, serve

USERNAME = "demo"
# The frontend would otherwise show times by the visitor's clock, which match neither the tariff nor the sun.
LOCALE = {
    "language": "en",
    "time_zone": "server",
    "time_format": "24",
    "date_format": "language",
    "number_format": "language",
    "first_weekday": "language",
}


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("--port", type=_port, default=8123, metavar="N", help=f"the port on {HOST} (default: 8123)")
    parser.add_argument(
        "--dir",
        type=Path,
        default=DEMO.parent / ".demo",
        metavar="FOLDER",
        help="where Home Assistant keeps its configuration and log (default: .demo in the project)",
    )
    return parser.parse_args()


async def _log_in(client: Client, folder: Path) -> str:
    """Give the client its token, making the user at the first start, and return the password."""
    if login := read_login(folder):
        client.token = login["token"]
        return login["password"]
    password = secrets.token_urlsafe(12)
    await client.create_owner(USERNAME, password)
    write_secret(folder / LOGIN, json.dumps({"username": USERNAME, "password": password, "token": client.token}))
    await client.command("frontend/set_user_data", key="language", value=LOCALE)
    return password


async def _set_up(folder: Path, url: str) -> None:
    async with ClientSession() as session:
        client = Client(session, url)
        await until("Home Assistant to listen", client.is_listening)
        password = await _log_in(client, folder)
        await until("Home Assistant to start", client.is_running)
        was_ready = await has_dashboard(client)
        plan = await move_in(client, was_ready=was_ready)
        if not was_ready:
            await add_dashboard(client)
        zone = ZoneInfo((await client.api("config"))["time_zone"])
    print(f"\n{TARIFF_NOTE}\n\n{describe(plan, zone)}\n")
    print(f"Address:   {url}\nUsername:  {USERNAME}\nPassword:  {password}\nToken:     {folder / 'token'}")
    print(f"Log:       {folder / 'home-assistant.log'}", flush=True)
    # Written last, so that a script can wait for it.
    write_secret(folder / "token", client.token)
    print("\nReady. Open the address to see the plan. Press Ctrl-C to stop.", flush=True)


async def _run(folder: Path, port: int) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    async with asyncio.TaskGroup() as group:
        server = group.create_task(serve(folder))
        server.add_done_callback(lambda _: stop.set())
        set_up = group.create_task(_set_up(folder, f"http://{HOST}:{port}"))
        await stop.wait()
        set_up.cancel()
        server.cancel()


def main() -> None:
    """Run the demo until it is stopped."""
    arguments = _arguments()
    folder = arguments.dir.resolve()
    try:
        check_port(arguments.port)
        with claim(folder):
            prepare(folder, arguments.port)
            print(f"Starting Home Assistant in {folder}", flush=True)
            asyncio.run(_run(folder, arguments.port))
    except* (DemoError, ClientError, OSError) as errors:
        sys.exit(f"scripts/demo: {errors.exceptions[0]}")


if __name__ == "__main__":
    main()
