"""The demo's one error."""


class DemoError(Exception):
    """Something that stops the demo, put in words for the person who started it."""
