"""Peblar chargers."""

from .brand import Brand, Words

BRAND = Brand(cable=Words(key="cp_state", yes=("suspended", "charging"), no=("no_ev_connected",)))
