// The stretch of time that the card shows, and where each moment lies across it.

export function spanOf(slots, hours, now) {
  const { edges } = slots;
  const first = Math.max(edges.findLastIndex((edge, index) => edge <= now && index < edges.length - 1), 0);
  const last = edges.findLastIndex((edge) => edge <= edges[first] + hours * 3600);
  const [start, end] = [edges[first], edges[last]];
  const x = (time) => +((Math.min(Math.max(time, start), end) - start) / (end - start) * 100).toFixed(2);
  const indexes = Array.from({ length: last - first }, (_, offset) => first + offset);

  /** Join neighbouring slots that give the same key. */
  const stretches = (keyOf) => {
    const found = [];
    for (const slot of indexes) {
      if (!found.length || found.at(-1).key !== keyOf(slot)) found.push({ key: keyOf(slot), slots: [], left: x(edges[slot]) });
      found.at(-1).slots.push(slot);
      found.at(-1).right = x(edges[slot + 1]);
    }
    return found;
  };

  /** Return the path of a stepped line. With a base, it is closed into an area. */
  const steps = (some, yOf, base) => {
    const line = some.map((slot) => `V${yOf(slot).toFixed(1)}H${x(edges[slot + 1])}`).join("");
    return `M${x(edges[some[0]])} ${(base ?? yOf(some[0])).toFixed(1)}${line}${base === undefined ? "" : `V${base.toFixed(1)}`}`;
  };

  const place = (from, to) => `left:${x(from)}%;width:${(x(to) - x(from)).toFixed(2)}%`;
  return { hours, first, start, end, x, indexes, stretches, steps, place };
}

/** Return the function that turns a value into a height from the top, leaving some room above. */
export function heights(values, headroom) {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  return (value) => 100 - ((value - low) / (high - low || 1)) * (100 - headroom);
}

/** Place a label over a point, and within the chart. */
export const above = (x, y) => `left:clamp(28px,${x}%,100% - 28px);top:${y}%`;
