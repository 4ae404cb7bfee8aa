"""Entities to readings, and values to commands. Only this folder knows an entity's states or an action's name."""
