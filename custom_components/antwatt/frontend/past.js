// @ts-check
// What a past day, week or month cost and saved: in all, by day and by device.
import { h, icon } from "./dom.js";
import { levelsOf } from "./prices.js";
import { spanOf } from "./span.js";
import { moodOf } from "./summary.js";
import { timeline } from "./timeline.js";

/** @import { Hass, Page, Past, Period, Scene, Slots, View } from "./types" */

/** @type {Period[]} */
const PERIODS = ["day", "week", "month"];
const DAY_MS = 86_400_000;
const LONGEST_DAY_HOURS = 25;

/** @type {(hass: Hass, view: View, page: Page) => Promise<Past>} */
export const loadPast = (hass, { config_entry_id }, { period, back }) =>
  hass.callWS({ type: "antwatt/history", config_entry_id, period, back });

/**
 * @param {Page} page
 * @param {Scene} scene
 */
export function past(page, scene) {
  const { record } = page;
  if (!record || record.cost === null) {
    const message = record === undefined ? "loading" : record ? "no_record" : "past_failed";
    return [pager(page, scene), h("p.message", { role: "status" }, scene.say(message))];
  }
  return [
    pager(page, scene),
    totals(record, scene),
    record.slots ? dayTimeline(record, record.slots, scene) : page.period !== "day" && bars(record, scene),
    table(record, scene),
  ];
}

/**
 * @param {Page} page
 * @param {Scene} scene
 */
function pager({ period, back, record }, { format, say, turnTo }) {
  /** @type {(by: number, name: string, label: string, possible: boolean) => unknown} */
  const step = (by, name, label, possible) =>
    h(
      "button.step",
      { "aria-label": say(label), "aria-disabled": !possible, onclick: () => possible && turnTo({ period, back: back + by }) },
      icon(name),
    );
  /** @param {Period} other */
  const choice = (other) =>
    h("button", { "aria-pressed": other === period, onclick: () => turnTo({ period: other, back: 0 }) }, say(other));
  return h(
    ".pager",
    null,
    h(".choice", null, PERIODS.map(choice)),
    h(
      ".steps",
      null,
      step(1, "chevron-left", "turn_back", record?.has_earlier ?? true),
      h("strong", { "aria-live": "polite" }, record ? format.days(period, record.days[0].date, record.days.at(-1)?.date) : "…"),
      step(-1, "chevron-right", "turn_on", back > 0),
    ),
  );
}

/**
 * @param {Past} record
 * @param {Scene} scene
 */
function totals({ cost, saving }, { format, say }) {
  /** @type {(key: string, value: number | null, mood?: string | null) => unknown} */
  const tile = (key, value, mood) =>
    h(".figure", null, h("span.note", null, say(key)), h("strong", { class: mood }, format.money(value)));
  return h(".figures", null, tile("cost", cost), tile("saving", saving, moodOf(saving)));
}

/**
 * Draw a day as the plan is drawn, with nothing to press.
 * @param {Past} record
 * @param {Slots} slots
 * @param {Scene} scene
 */
function dayTimeline(record, slots, scene) {
  const devices = scene.view.devices.flatMap(({ device_id, name, kind }) => {
    const runs = record.devices.find((each) => each.device_id === device_id)?.runs ?? [];
    return runs.length ? [{ device_id, name, kind, runs, forecast: [] }] : [];
  });
  return timeline({
    ...scene,
    past: true,
    view: { slots, devices },
    span: { ...spanOf(slots, LONGEST_DAY_HOURS, 0), hours: 24 },
    levels: levelsOf(slots.price),
  });
}

/**
 * Draw each day's cost beside its saving. A tap opens the day.
 * @param {Past} record
 * @param {Scene} scene
 */
function bars({ days, today }, { format, say, turnTo }) {
  const amounts = days.flatMap(({ cost, saving }) => [cost ?? 0, saving ?? 0]);
  const [low, high] = [Math.min(0, ...amounts), Math.max(0.01, ...amounts)];
  /** @param {number} amount */
  const percent = (amount) => (amount / (high - low)) * 100;
  /** @type {(kind: string, amount: number) => unknown} */
  const bar = (kind, amount) =>
    h("i", { class: kind, style: `bottom:${percent(Math.min(amount, 0) - low)}%;height:${percent(Math.abs(amount))}%` });
  const columns = days.map(({ date, cost, saving }, index) => {
    const tick = h("span", null, days.length <= 7 ? format.days("weekday", date) : index % 7 === 0 && index + 1);
    if (cost === null || saving === null) return h("div", { "aria-hidden": "true" }, tick);
    const label = `${format.days("day", date)}: ${say("cost")} ${format.money(cost)}, ${say("saving")} ${format.money(saving)}`;
    /** @param {{ currentTarget: HTMLElement }} event */
    const onclick = ({ currentTarget }) => {
      // The bar is about to go, and the focus would go with it.
      /** @type {HTMLElement | null | undefined} */ (currentTarget.closest("ha-card")?.querySelector(".pager button"))?.focus();
      turnTo({ period: "day", back: (Date.parse(today) - Date.parse(date)) / DAY_MS });
    };
    return h("button", { "aria-label": label, title: label, onclick }, bar("paid", cost), bar("saved", saving), tick);
  });
  return h(
    ".by-day",
    null,
    h(".costs.note", null, h("span", null, format.money(high)), h("span", null, format.money(low))),
    h(".bars.note", null, columns),
    h(".legend", null, h("span.paid", null, say("cost")), h("span.saved", null, say("saving"))),
  );
}

/**
 * @param {Past} record
 * @param {Scene} scene
 */
function table(record, { view, format, say }) {
  const rows = record.devices
    .filter((device) => device.energy_kwh || device.saving)
    .map(({ device_id, name, energy_kwh, cost, saving }) =>
      h(
        "tr",
        null,
        h("th", { scope: "row" }, view.devices.find((each) => each.device_id === device_id)?.name ?? name),
        h("td", null, energy_kwh === null ? "–" : format.tenths(energy_kwh)),
        h("td", null, cost === null ? "–" : format.money(cost)),
        h("td", { class: moodOf(saving) }, format.money(saving)),
      ),
    );
  const heads = [say("device"), "kWh", say("cost"), say("saving")].map((text) => h("th", { scope: "col" }, text));
  return rows.length > 0 && h("table", null, h("thead.note", null, h("tr", null, heads)), h("tbody", null, rows));
}
