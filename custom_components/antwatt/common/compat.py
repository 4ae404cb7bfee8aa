"""Imports that differ between the supported Home Assistant releases."""

from typing import TYPE_CHECKING

# Newer releases answer `import voluptuous` with probatio, and only probatio matches their type hints.
if TYPE_CHECKING:
    import probatio as vol
else:
    import voluptuous as vol

__all__ = ["vol"]
