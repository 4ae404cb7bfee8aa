"""The experiments of Rahim et al., "Ant Colony Optimization based Energy Management Controller for Smart Grid"."""

from .experiments import report

__all__ = ["report"]
