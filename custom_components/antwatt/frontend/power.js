// What the home takes from the grid and feeds into it, against the limit and beside the sun.
import { drawing, h } from "./dom.js";
import { heights } from "./span.js";

export const hasSolar = ({ view, span }) => span.indexes.some((slot) => view.slots.generation_kw[slot] > 0);

export function powerChart(scene) {
  const { view, span, format, say } = scene;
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
  const lowest = limits.reduce((found, each) => (found && found.key <= each.key ? found : each), null);
  return [
    drawing(
      area("solar", (slot) => solar[slot]),
      area("import", (slot) => (over(slot) ? 0 : Math.max(grid[slot], 0))),
      area("over", (slot) => (over(slot) ? grid[slot] : 0)),
      area("export", (slot) => Math.min(grid[slot], 0)),
      h("path.line.zero", { d: `M0 ${y(0)}H100` }),
      near.map(({ key, left, right }) => h("path.line.limit", { d: `M${left} ${y(key)}H${right}` })),
    ),
    lowest && h("span.tag.at-end", { style: `right:min(${100 - lowest.right}%,100% - 90px);top:${Math.max(y(lowest.key), 22)}%` }, say("limit", { power: format.power(lowest.key) })),
  ];
}

export function powerLegend(scene) {
  const { view, span, say } = scene;
  const exports = span.indexes.some((slot) => view.slots.grid_kw[slot] < 0);
  const keys = ["import", hasSolar(scene) && "solar", exports && "export"].filter(Boolean);
  return keys.length > 1 && h(".legend", null, keys.map((key) => h("span", { class: key }, say(key))));
}
