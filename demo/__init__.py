"""A simulated home, and a real Home Assistant that shows Antwatt running it."""
