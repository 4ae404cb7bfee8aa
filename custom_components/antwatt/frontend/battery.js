// A battery's lane shows its level, coloured by whether it fills or empties.
import { drawing, h } from "./dom.js";

const flowOf = (levels, slot) => ["discharging", "resting", "charging"][Math.sign(levels[slot + 1] - levels[slot]) + 1];

export function batteryChart({ levels }, { view, span }) {
  const point = (edge) => `${span.x(view.slots.edges[edge])} ${98 - levels[edge] * 0.92}`;
  const parts = span.stretches((slot) => flowOf(levels, slot)).map(({ key, slots, left, right }) => {
    const top = [...slots, slots.at(-1) + 1].map(point).join("L");
    return h("g", { class: key }, h("path.area", { d: `M${left} 100L${top}L${right} 100` }), h("path.line", { d: `M${top}` }));
  });
  return drawing(parts);
}

export function batteryNote({ levels }, { span, cursor, say }) {
  const slot = cursor ?? span.first;
  return `${Math.round(levels[slot])} % · ${say(flowOf(levels, slot))}`;
}
