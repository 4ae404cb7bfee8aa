"""From history to models. numpy only: no Home Assistant, no clock and no I/O."""
