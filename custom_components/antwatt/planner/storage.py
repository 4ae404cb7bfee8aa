"""The cheapest way to fill and empty a store, found by merging the slopes of its convex costs."""

from bisect import insort
from collections.abc import Sequence
from math import inf

type Offer = list[float]
"""A price per stored kWh, the kWh on offer at that price, and the slot."""


def cheapest_flows(
    offers: Sequence[Sequence[Offer]],
    least: Sequence[float],
    floors: Sequence[float],
    ceilings: Sequence[float],
    left_value: float,
) -> tuple[list[float], list[float]]:
    """Return what each slot stores, and the worth of one more kWh at the end of each slot.

    Each slot starts from its `least` flow and adds the offers that are taken, so not discharging is an offer too.
    Floors and ceilings are counted from the level at the start.
    """
    flows, bounds = list(least), []
    book: list[Offer] = []
    lowest = highest = 0.0
    for slot, offered in enumerate(offers):
        lowest += least[slot]
        highest += least[slot]
        for offer in offered:
            insort(book, offer)
            highest += offer[1]
        taken, refused = -inf, inf
        if lowest < floors[slot]:
            taken, lowest = _take_cheapest(book, floors[slot] - lowest, flows), floors[slot]
        if highest > ceilings[slot]:
            refused, highest = _refuse_dearest(book, highest - ceilings[slot]), ceilings[slot]
        bounds.append((taken, refused))
    for price, kwh, at in book:
        if price < left_value:
            flows[int(at)] += kwh
    return flows, _shadow_prices(bounds, left_value)


def _take_cheapest(book: list[Offer], kwh: float, flows: list[float]) -> float:
    price = -inf
    while book:
        price, offered, slot = book[0]
        if offered > kwh:
            book[0][1] -= kwh
            flows[int(slot)] += kwh
            break
        flows[int(slot)] += offered
        kwh -= offered
        del book[0]
    return price


def _refuse_dearest(book: list[Offer], kwh: float) -> float:
    price = inf
    while book:
        price, offered, _ = book[-1]
        if offered > kwh:
            book[-1][1] -= kwh
            break
        kwh -= offered
        book.pop()
    return price


def _shadow_prices(bounds: list[tuple[float, float]], worth: float) -> list[float]:
    """Carry the worth of a kWh back in time. It changes only where the store is empty or full."""
    prices = []
    for taken, refused in reversed(bounds):
        worth = taken if worth < taken else refused if worth > refused else worth
        prices.append(worth)
    return prices[::-1]
