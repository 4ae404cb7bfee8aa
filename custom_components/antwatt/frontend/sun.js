// @ts-check
// Where the sun's power goes now: one bar, and its parts by name.
import { h, icon } from "./dom.js";

/** @import { Scene, SunPart } from "./types" */

// Neighbouring devices get different colours, none of which the house, the battery or the grid has.
const DEVICE_COLOURS = ["blue", "green", "amber", "cyan", "brown", "lime"];

/** @param {Scene} scene */
export function sunNow({ view, format, say }) {
  if (!view.sun) return null;
  /** @param {SunPart} part */
  const colour = ({ key, device_id: id }) => {
    if (key !== "device") return `--key:var(--to-${key},var(--soft))`;
    const index = view.devices.findIndex((device) => device.device_id === id);
    return `--key:var(--${DEVICE_COLOURS[index % DEVICE_COLOURS.length]}-color,var(--accent))`;
  };
  /** @param {SunPart} part */
  const name = ({ key, device_id: id }) =>
    view.devices.find((device) => device.device_id === id)?.name ?? say(`to_${key}`);
  /** @param {number} kw */
  const power = (kw) => `${format.number(kw)} kW`;
  const { solar_kw: total, parts } = view.sun;
  return h(
    "section.sun",
    { "aria-label": say("sun_now") },
    h(".total", null, icon("white-balance-sunny"), h("span.name", null, say("sun_now")), h("strong", null, power(total))),
    h(".bar", { "aria-hidden": "true" }, parts.map((part) => h("i", { style: `${colour(part)};flex:${(part.kw / total) * 100}` }))),
    h(
      "ul.legend",
      null,
      parts.map((part) => h("li", null, h("span", { style: colour(part) }, name(part)), " ", h("b", null, power(part.kw)))),
    ),
  );
}
