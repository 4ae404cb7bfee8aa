"""The dialog's pages about prices."""

from .pages import SOURCES, Outcome, PricePages

__all__ = ["SOURCES", "Outcome", "PricePages"]
