"""The real demo as a child process."""

import re
import socket
import subprocess

from demo.folder import DEMO, HOST

SCRIPT = DEMO.parent / "scripts/demo"
RECORD_START = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:)", re.MULTILINE)
# Home Assistant says this of every custom integration.
ROUTINE = "which has not been tested by Home Assistant"


def free_port():
    with socket.create_server((HOST, 0)) as server:
        return server.getsockname()[1]


class RunningDemo:
    """Starts scripts/demo and waits until it is ready. Leaving a `with` block stops it."""

    def __init__(self, folder):
        self.folder = folder
        self.port = free_port()
        self.url = f"http://{HOST}:{self.port}"
        self.output = ""

    def __enter__(self):
        command = [SCRIPT, "--port", str(self.port), "--dir", self.folder]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        for line in self.process.stdout:
            self.output += line
            if line.startswith("Ready."):
                self.token = (self.folder / "token").read_text()
                return self
        self.__exit__()
        raise AssertionError(f"The demo did not start:\n{self.output}\n{self.complaints()}")

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate(timeout=60)

    def complaints(self):
        """Return the log's warnings and errors that concern Antwatt or the simulated home."""
        records = RECORD_START.split((self.folder / "console.log").read_text())
        return [
            record
            for record in records
            if re.match(r"\S+ \S+ (WARNING|ERROR|CRITICAL)", record)
            and re.search("antwatt|simulated_home", record, re.IGNORECASE)
            and ROUTINE not in record
        ]
