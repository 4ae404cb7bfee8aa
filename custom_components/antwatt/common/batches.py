"""Work on many devices, cut up so that the event loop is never held for long."""

import asyncio
from collections.abc import AsyncIterator, Iterable
from itertools import batched

BATCH = 12


async def in_batches[T](items: Iterable[T], size: int = BATCH) -> AsyncIterator[tuple[T, ...]]:
    """Yield a few items at a time. The loop gets a turn after each full batch, so a small home is done in one go."""
    for batch in batched(list(items), size, strict=False):
        yield batch
        if len(batch) == size:
            await asyncio.sleep(0)
