// The price curve, coloured by how each price compares with the others.
import { drawing, h } from "./dom.js";
import { above, heights } from "./span.js";

/** Call each price cheap, usual or dear. The median is the measure, so that one spike does not make all else cheap. */
export function levelsOf(prices) {
  const sorted = prices.filter((price) => price !== null).sort((a, b) => a - b);
  const [lowest, median, highest] = [sorted[0], sorted[sorted.length >> 1], sorted.at(-1)];
  const margin = (gap) => Math.max(gap / 3, Math.abs(median) * 0.03);
  const [cheap, dear] = [median - margin(median - lowest), median + margin(highest - median)];
  return prices.map((price) => (price === null ? "usual" : price < cheap ? "cheap" : price > dear ? "dear" : "usual"));
}

export function priceChart({ view, span, levels, format, say }) {
  const { price, estimated } = view.slots;
  const shown = span.indexes.map((slot) => price[slot]).filter((each) => each !== null);
  const y = heights(shown, 24);
  const yOf = (slot) => y(price[slot]);
  const curve = span.stretches((slot) => price[slot] !== null && `${levels[slot]} ${estimated[slot] ? "estimated" : ""}`).filter(({ key }) => key).map(({ key, slots }) =>
    h("g", { class: key }, h("path.area", { d: span.steps(slots, yOf, y(0)) }), h("path.line", { d: span.steps(slots, yOf) })),
  );
  const guessed = span.stretches((slot) => (price[slot] === null ? "no_record" : estimated[slot] && "estimated")).filter(({ key }) => key);
  const hatching = guessed.map(({ key, left, right }) =>
    h(".hatch", { style: `left:${left}%;width:${right - left}%` }, right - left > 22 && h("span", null, say(key))),
  );
  // The lowest and the highest price are named, and any that lasts long enough to leave room for it.
  const widestFirst = span.stretches((slot) => price[slot]).filter(({ key }) => key !== null).sort((a, b) => b.slots.length - a.slots.length);
  const extremes = [Math.min(...shown), Math.max(...shown)].map((value) => widestFirst.find(({ key }) => key === value));
  const labels = widestFirst
    .filter((each) => extremes.includes(each) || each.right - each.left > 25)
    .map(({ key, left, right }) => h("span.tag", { style: above((left + right) / 2, y(Math.max(key, 0))) }, format.price(key)));
  return [drawing(curve), ...hatching, ...labels];
}

/** Return a background that carries the cheap and the dear times down through the lanes. */
export function bands({ span, levels }) {
  const stops = span.stretches((slot) => levels[slot]).map(({ key, left, right }) => `var(--${key}-band) ${left}% ${right}%`);
  return `linear-gradient(to right,${stops})`;
}
