"""The plain values that pass between the folders. Nothing here knows Home Assistant."""
