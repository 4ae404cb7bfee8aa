"""The home around the devices: its grid connection, and what it draws and generates by itself."""
