// Words a reason with the integration's own sentences, in the user's language and formats.
import { fill } from "./texts.js";

const PREFIX = "component.antwatt.common.";
const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];
const COMING_SECONDS = 12 * 3600;

/** Tell whether the sun, and not the plan, decides what a device does now. */
export const isOnSun = ({ reason }) => ["follows_sun", "sits_out_cloud"].includes(reason.code);

export async function loadSentences(hass) {
  const ask = { type: "frontend/get_translations", language: hass.language, category: "common", integration: ["antwatt"] };
  return (await hass.callWS(ask)).resources;
}

export function sentence({ code, times, figures }, { sentences, format, now }) {
  const moment = (time) => {
    const days = format.daysAhead(time);
    if (days === 0 || (time >= now && time <= now + COMING_SECONDS)) return format.clock(time);
    const weekday = days > 0 && days < 7 ? WEEKDAYS[format.wall(time).getUTCDay()] : "date";
    const day = { [-1]: "yesterday", 1: "tomorrow" }[days] ?? weekday;
    return fill(sentences[`${PREFIX}when_${day}`] ?? "{time}", { time: format.clock(time), date: format.date(time) });
  };
  const values = {};
  for (const [name, time] of Object.entries(times)) values[name] = moment(time);
  for (const [name, figure] of Object.entries(figures)) values[name] = typeof figure === "number" ? format.number(figure) : figure;
  // A figure before the currency is money, which each locale writes in its own way.
  const template = (sentences[PREFIX + code] ?? "").replace(/\{(\w+)\}\s\{currency\}(\/?)/g, (_, name, per) => {
    values[name] = (per ? format.price : format.money)(figures[name]);
    return `{${name}}${per}`;
  });
  return fill(template, values);
}
