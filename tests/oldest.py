"""The oldest Home Assistant that Antwatt supports."""

import json
from pathlib import Path

from homeassistant.const import __short_version__
import pytest

OLDEST = json.loads((Path(__file__).parent.parent / "hacs.json").read_text())["homeassistant"]


def not_on_the_oldest(reason):
    """Mark a test of something that Home Assistant gained later."""
    return pytest.mark.skipif(OLDEST.startswith(f"{__short_version__}."), reason=reason)
