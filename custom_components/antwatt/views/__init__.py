"""What people and automations are shown: reasons, events, responses and the card's feed. It commands nothing."""
