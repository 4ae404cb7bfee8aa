"""The loop: who is in charge, how the power is shared, and whether commands work. It knows no kind of device."""
