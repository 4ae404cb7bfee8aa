"""A quicker clock for the simulated homes, and one summary of them all."""

import logging

import pytest

from tests.faults.clock import Clock
from tests.faults.settings import CHOSEN
from tests.faults.summary import Summary


@pytest.fixture
def freezer(hass):
    with Clock().installed(hass.loop) as clock:
        yield clock


if CHOSEN:

    @pytest.fixture
    def no_blocking_calls(caplog):
        caplog.set_level(logging.WARNING)


def _summary(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    stats = reporter.stats if reporter else {}
    return Summary(report for key in ("passed", "failed") for report in stats.get(key, ()) if report.when == "call")


def pytest_sessionfinish(session):
    """A rate of false alarms is a matter of all homes together."""
    if any(rate >= 1 for rate in _summary(session.config).false_alarms_per_100_days().values()):
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter, config):
    summary = _summary(config)
    if summary.total:
        terminalreporter.section("days of faults")
        for line in summary.lines():
            terminalreporter.line(line)
        terminalreporter.line(f"Blocking calls were {'not ' * CHOSEN}looked for.")
