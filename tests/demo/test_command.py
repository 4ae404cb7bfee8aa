"""scripts/demo, run as a person runs it."""

import re
import signal
import socket
import subprocess

import psutil
import pytest
import requests

from demo.errors import DemoError
from demo.folder import HOST, claim

from .running_demo import SCRIPT, RunningDemo, free_port

pytestmark = pytest.mark.usefixtures("socket_enabled")


def refusal(*arguments):
    result = subprocess.run([SCRIPT, *map(str, arguments)], capture_output=True, text=True, timeout=60)
    assert result.returncode
    assert "Traceback" not in result.stderr
    return result.stderr


def test_a_busy_port_is_named_and_nothing_is_made(tmp_path):
    with socket.create_server((HOST, 0)) as server:
        port = server.getsockname()[1]
        assert f"Port {port} is in use" in refusal("--port", port, "--dir", tmp_path / "demo")
    assert not (tmp_path / "demo").exists()


@pytest.mark.parametrize("port", ["0", "65536", "http"])
def test_an_impossible_port_is_refused(tmp_path, port):
    assert "is not a port" in refusal("--port", port, "--dir", tmp_path)


def test_a_real_configuration_is_left_untouched(tmp_path):
    configuration = tmp_path / "configuration.yaml"
    configuration.write_text("default_config:\n")
    assert "the demo did not make" in refusal("--port", free_port(), "--dir", tmp_path)
    assert list(tmp_path.iterdir()) == [configuration]
    assert configuration.read_text() == "default_config:\n"


def test_two_demos_cannot_share_a_folder(tmp_path):
    with claim(tmp_path), pytest.raises(DemoError, match="already running"), claim(tmp_path):
        pass


@pytest.mark.timeout(400)
def test_the_demo_plans_on_loopback_stops_cleanly_and_starts_again(tmp_path):
    with RunningDemo(tmp_path) as first:
        (child,) = psutil.Process(first.process.pid).children(recursive=True)
        sockets = child.net_connections()
        assert {tuple(one.laddr) for one in sockets} == {(HOST, first.port)}
        assert {one.raddr.ip for one in sockets if one.raddr} <= {HOST}
        first.process.send_signal(signal.SIGINT)
        assert first.process.wait(60) == 0
    assert not child.is_running()
    assert first.complaints() == []
    settings = tmp_path / ".storage/core.config_entries"
    settings.write_text(settings.read_text().replace('"Pool pump"', '"Spa pump"'))

    with RunningDemo(tmp_path) as second:
        (child,) = psutil.Process(second.process.pid).children(recursive=True)
        entries = requests.get(
            f"{second.url}/api/config/config_entries/entry?domain=antwatt",
            headers={"Authorization": f"Bearer {first.token}"},
            timeout=60,
        )
    assert (second.process.returncode, child.is_running()) == (0, False)
    assert [entry["state"] for entry in entries.json()] == ["loaded"]
    assert second.complaints() == []

    planned = [re.findall(r"^  (.+?)  +\w+ \d\d:\d\d to ", demo.output, re.MULTILINE) for demo in (first, second)]
    assert len(planned[0]) >= 5
    assert len(planned[1]) == len(set(planned[1])) >= 5
    assert ("Spa pump" in second.output, "Pool pump" in second.output) == (True, False)
    assert re.search("Password: .+", first.output)[0] in second.output
