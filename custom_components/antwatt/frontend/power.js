// What the home takes from the grid and feeds into it, against the limit and beside the sun.
import { drawing, h } from "./dom.js";
import { above, heights } from "./span.js";

export function powerChart({ view, span, format, say }) {
  const { grid_kw: grid, generation_kw: solar, limit_kw: limit } = view.slots;
  const all = span.indexes;
  const drawn = all.flatMap((slot) => [grid[slot], solar[slot]]);
  // A limit far above the draw would flatten it. That one is named, and its line is left out.
  const reach = Math.max(...drawn, 0.5) * 3;
  const limits = span.stretches((slot) => limit[slot]).filter(({ key }) => key !== null);
  const near = limits.filter(({ key }) => key <= reach);
  const y = heights([...drawn, ...near.map(({ key }) => key)], 22);
  const area = (name, kw) => h("g", { class: name }, h("path.area", { d: span.steps(all, (slot) => y(kw(slot)), y(0)) }));
  const over = (slot) => limit[slot] !== null && grid[slot] > limit[slot] + 0.01;
  const named = [(a, b) => b.slots.length - a.slots.length, (a, b) => a.key - b.key].map((order) => [...limits].sort(order)[0]);
  const tag = ({ key, right }) =>
    h("span.tag.at-end", { style: `right:min(${100 - right}%,100% - 80px);top:${Math.max(y(key), 22)}%` }, say("limit", { power: format.power(key) }));
  const peak = all.reduce((best, slot) => (grid[slot] > grid[best] ? slot : best));
  return [
    drawing(
      area("solar", (slot) => solar[slot]),
      area("import", (slot) => (over(slot) ? 0 : Math.max(grid[slot], 0))),
      area("over", (slot) => (over(slot) ? grid[slot] : 0)),
      area("export", (slot) => Math.min(grid[slot], 0)),
      span.stretches((slot) => solar[slot] > 0).map(({ key, slots }) => key && h("path.line.solar", { d: span.steps(slots, (slot) => y(solar[slot])) })),
      h("path.line.zero", { d: `M0 ${y(0)}H100` }),
      near.map(({ key, left, right }) => h("path.line.limit", { d: `M${left} ${y(key)}H${right}` })),
    ),
    // Without a limit's line, the peak gives the scale.
    !near.length && grid[peak] > 0 && h("span.tag", { style: above(span.x(view.slots.edges[peak]), y(grid[peak])) }, format.power(grid[peak])),
    ...named.filter((each, index) => each && each.key !== named[index - 1]?.key).map(tag),
  ];
}

export function powerLegend({ view: { slots }, span, say }) {
  const solar = span.indexes.some((slot) => slots.generation_kw[slot] > 0);
  const exports = span.indexes.some((slot) => slots.grid_kw[slot] < 0);
  const keys = ["import", solar && "solar", exports && "export"].filter(Boolean);
  return keys.length > 1 && h(".legend", null, keys.map((key) => h("span", { class: key }, say(key))));
}
