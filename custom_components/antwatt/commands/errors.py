"""The commands' one error."""


class CommandError(Exception):
    """Something that stops a command, put in words for the person who typed it."""
