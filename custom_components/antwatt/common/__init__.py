"""What all parts that meet Home Assistant share: errors, sentences and look-ups."""
