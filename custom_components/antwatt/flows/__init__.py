"""The set-up dialogs."""
