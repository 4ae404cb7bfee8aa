// The card's settings: their defaults, their checks and the visual editor's form.
import { translator } from "./texts.js";

const SWITCHES = ["show_figures", "show_power", "show_comfort"];
const DEFAULTS = { hours: 24, ...Object.fromEntries(SWITCHES.map((name) => [name, true])) };
const [FEWEST_HOURS, MOST_HOURS] = [6, 48];

const say = (...text) => translator(document.documentElement.lang)(...text);

export function checked(given) {
  const config = { ...DEFAULTS, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value != null)) };
  const right = {
    hours: Number.isInteger(config.hours) && config.hours >= FEWEST_HOURS && config.hours <= MOST_HOURS,
    devices: Array.isArray(config.devices ?? []),
    config_entry_id: typeof (config.config_entry_id ?? "") === "string",
    compact: typeof (config.compact ?? false) === "boolean",
    title: typeof (config.title ?? "") !== "object",
    ...Object.fromEntries(SWITCHES.map((name) => [name, typeof config[name] === "boolean"])),
  };
  const wrong = Object.keys(right).find((name) => !right[name]);
  if (wrong) throw new Error(say(wrong === "hours" ? "bad_hours" : "bad_setting", { name: wrong, least: FEWEST_HOURS, most: MOST_HOURS }));
  return config;
}

export const form = (devices) => ({
  schema: [
    { name: "title", selector: { text: {} } },
    { name: "config_entry_id", selector: { config_entry: { integration: "antwatt" } } },
    { name: "devices", selector: { select: { multiple: true, reorder: true, mode: "dropdown", options: devices } } },
    { name: "compact", selector: { boolean: {} } },
    { name: "hours", default: DEFAULTS.hours, selector: { number: { min: FEWEST_HOURS, max: MOST_HOURS, mode: "box", unit_of_measurement: "h" } } },
    ...SWITCHES.map((name) => ({ name, default: true, selector: { boolean: {} } })),
  ],
  computeLabel: ({ name }) => say(`edit_${name}`),
});
