"""What Antwatt has saved. It only reads the home."""
