"""What a kind of device offers."""

from typing import NamedTuple

from ...control.device import Build
from ...forms.device import DeviceFlow


class Kind(NamedTuple):
    """How one is built, and its dialog."""

    build: Build
    flow: type[DeviceFlow]
