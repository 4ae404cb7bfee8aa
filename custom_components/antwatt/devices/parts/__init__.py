"""What several kinds of device are built from."""
