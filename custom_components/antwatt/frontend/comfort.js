// The comfort slider, beside the curve of what each setting would cost.
import { drawing, h } from "./dom.js";
import { longestWaiter } from "./summary.js";

export async function loadCurve(hass, view) {
  const data = { config_entry_id: view.config_entry_id };
  const ask = { type: "call_service", domain: "antwatt", service: "trade_off", service_data: data, return_response: true };
  return (await hass.callWS(ask)).response.points;
}

export function comfort(scene) {
  const { view, points, drafts, pending, draft, act, format, say } = scene;
  const value = drafts.comfort ?? view.comfort;
  const distance = (point) => Math.abs(point.comfort - value);
  const at = points?.reduce((best, point) => (distance(point) < distance(best) ? point : best));
  const varies = points?.some((point) => point.longest_wait_minutes !== at.longest_wait_minutes);
  const matters = varies || points?.some((point) => Math.abs(point.cost - at.cost) >= 0.005);
  const outcome = value === view.comfort ? { ...view.figures.planned, longest_wait_minutes: longestWaiter(view)?.waiting_minutes ?? 0 } : at;
  const reading = matters ? say("outcome", { cost: format.money(outcome.cost), time: format.duration(outcome.longest_wait_minutes) }) : points && say("no_trade_off");
  const slider = h("input", {
    type: "range",
    min: 0,
    max: 1,
    step: 0.05,
    value,
    style: `--filled:${value * 100}%`,
    disabled: view.may_control && view.entities.comfort ? null : "",
    "aria-label": say("comfort"),
    "aria-valuetext": [format.number(value), reading].filter(Boolean).join(", "),
    oninput: (event) => draft("comfort", Number(event.target.value)),
    onchange: (event) => act("number", "set_value", { entity_id: view.entities.comfort, value: Number(event.target.value) }),
  });
  return h(
    ".comfort",
    null,
    h(
      ".setting",
      null,
      h("span.name", { "aria-busy": pending?.entity_id === view.entities.comfort }, say("comfort")),
      h("span.note", null, reading),
      slider,
      h(".ends.note", null, h("span", null, say("cheapest")), h("span", null, say("soonest"))),
    ),
    varies && curve(points, at, scene),
  );
}

/** Draw the cost against the waiting, which falls to the right as the slider has it. */
function curve(points, at, { format, say }) {
  const scale = (key) => {
    const values = points.map((point) => point[key]);
    const low = Math.min(...values);
    const high = Math.max(...values, low + 0.01);
    return { low, high, of: (point) => (100 - ((point[key] - low) / (high - low)) * 100).toFixed(1) };
  };
  const [x, y] = [scale("longest_wait_minutes"), scale("cost")];
  const dot = (point, name) => h("i", { class: name, style: `left:${x.of(point)}%;top:${y.of(point)}%` });
  const line = points.map((point) => `${x.of(point)} ${y.of(point)}`).join("L");
  return h(
    ".curve.note",
    { role: "img", "aria-label": say("curve") },
    h(".costs", null, h("span", null, format.money(y.high)), h("span", null, format.money(y.low))),
    h(".plot", null, drawing(h("path.line", { d: `M${line}` })), points.map((point) => dot(point)), dot(at, "at")),
    h(".ends", null, h("span", null, format.duration(x.high)), h("span", null, say("longest_wait")), h("span", null, format.duration(x.low))),
  );
}
