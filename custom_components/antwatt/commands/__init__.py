"""What the `antwatt` command does. Home Assistant itself loads none of this."""

from .errors import CommandError
from .installing import install
from .replaying import replay

__all__ = ["CommandError", "install", "replay"]
