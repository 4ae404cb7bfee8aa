// Puts the prices, the lanes and the power on one axis, with a cursor that reads all of them.
import { h } from "./dom.js";
import { chosenDevices, lane } from "./lanes.js";
import { powerChart, powerLegend } from "./power.js";
import { bands, priceChart } from "./prices.js";

const KEY_STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowDown: -1, ArrowUp: 1, PageDown: -4, PageUp: 4, Home: -Infinity, End: Infinity };

export function timeline(scene) {
  const { view, config, span, now, past, cursor, format, say } = scene;
  const { edges, price, estimated, grid_kw: grid, generation_kw: solar } = view.slots;
  const devices = chosenDevices(scene);
  const slot = cursor ?? (past ? span.indexes.findLast((each) => price[each] !== null) : span.first);
  const when = past ? format.clock(edges[slot]) : cursor === null ? say("now") : format.dayAndClock(edges[slot]);
  const priceText = `${estimated[slot] ? "≈ " : ""}${format.price(price[slot])}/kWh`;
  const flow = `${grid[slot] < 0 ? `${say("export")} ` : ""}${format.power(Math.abs(grid[slot]))}`;
  const sun = solar[slot] > 0 && `${say("solar")} ${format.power(solar[slot])}`;
  const marks = `--bands:${bands(scene)};--now:${past ? -9 : span.x(now)}%;--cursor:${cursor === null ? -9 : span.x((edges[slot] + edges[slot + 1]) / 2)}%`;
  const known = (reading) => (price[slot] === null ? "–" : reading);
  const chartRow = (name, reading, shapes, more) =>
    h(
      ".row.chart",
      { class: name },
      h(".label", null, h("span.name", null, say(name)), h("span.note", null, when), h("strong", null, reading), h("span.note.more", null, more)),
      h(".track", cursorControl(scene, say(name), [when, reading, more].filter(Boolean).join(", ")), shapes),
    );
  return h(
    ".timeline",
    { style: marks, class: past && "past" },
    chartRow("price", known(priceText), priceChart(scene)),
    axis(scene),
    h(".lanes", null, devices.length ? devices.map((device) => lane(device, scene)) : h("p.message", null, say(past ? "no_runs" : "no_devices"))),
    config.show_power && chartRow("grid", known(flow), powerChart(scene), sun),
    config.show_power && axis(scene),
    config.show_power && powerLegend(scene),
  );
}

function cursorControl({ span, cursor, point }, label, reading) {
  const last = span.indexes.at(-1);
  const moveTo = (slot) => point(Math.min(Math.max(slot, span.first), last));
  const follow = (event) => {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    moveTo(span.first + Math.floor(((event.clientX - left) / width) * span.indexes.length));
  };
  return {
    role: "slider",
    tabindex: 0,
    "aria-label": label,
    "aria-valuemin": span.first,
    "aria-valuemax": last,
    "aria-valuenow": cursor ?? span.first,
    "aria-valuetext": reading,
    onpointerdown: follow,
    onpointermove: follow,
    // A finger leaves when it lifts, and the reading is to stay until the next touch.
    onpointerleave: (event) => event.pointerType === "mouse" && point(null),
    onblur: () => point(null),
    onkeydown: (event) => {
      if (!(event.key in KEY_STEPS)) return;
      event.preventDefault();
      moveTo((cursor ?? span.first) + KEY_STEPS[event.key]);
    },
  };
}

function axis({ view, span, past, format, say }) {
  const every = span.hours > 24 ? 6 : span.hours > 12 ? 3 : 1.5;
  const ticks = span.indexes.flatMap((slot) => {
    const time = view.slots.edges[slot];
    const [wall, x] = [format.wall(time), span.x(time)];
    const hour = wall.getUTCHours() + wall.getUTCMinutes() / 60;
    if (hour % every || hour % 1 || x < 8 || x > 97) return [];
    const kinds = [hour % (2 * every) && "minor", x < 16 && "minor", !hour && "day"];
    return h("span", { class: kinds, style: `left:${x}%` }, hour ? format.hour(time) : format.weekday(time));
  });
  return h(".row", { "aria-hidden": "true" }, h(".axis", null, h("span.now", null, past ? format.hour(span.start) : say("now")), ticks));
}
