// @ts-check
// The family's week: a device's routine by day, its one-off targets, and the home's holiday.
import { dailyField } from "./deadline.js";
import { h } from "./dom.js";
import { actionButton, disclosure, iso } from "./form.js";

/** @import { Amount, Day, Device, Fields, Scene, Values } from "./types" */

const DAY = 86_400;
const NOTICE_DAYS = 7;
const A_MONDAY = 4 * DAY;
// Quarter-hours up to ten hours, and then whole ones.
const MINUTES = Array.from({ length: 54 }, (_, step) => (step < 40 ? (step + 1) * 15 : (step - 29) * 60));

/** @type {(...parts: unknown[]) => string} */
const joined = (...parts) => parts.filter(Boolean).join(" · ");

/** @type {(device: Device, scene: Scene) => unknown} */
export function week(device, scene) {
  const { view, drafts, draft, format, say } = scene;
  const { device_id, targets } = device;
  const listed = targets.map(({ deadline, amount }) => {
    const text = joined(say("once_by", { time: format.dayAndClock(deadline) }), amountText(amount, scene));
    const named = { "aria-label": `${say("withdraw")}: ${text}` };
    return h(".target", null, text, view.may_control && actionButton("withdraw", "cancel", { device_id, deadline: iso(deadline) }, scene, named));
  });
  if (!view.may_control) return h(".week", null, listed);
  const routine = () =>
    h(
      "div",
      null,
      dailyField(device, scene),
      h("p.note", null, joined(device.kind === "shiftable" && say("repeats"), format.homeZone)),
      device.week.map((day, index) => dayRow(device, day, index, scene)),
    );
  return h(
    ".week",
    null,
    h("div", null, listed),
    addTarget(device, scene),
    h("button.opener", { "aria-expanded": !!drafts.week, onclick: () => draft("week", !drafts.week) }, say("routine")),
    drafts.week && routine(),
  );
}

/** @type {(device: Device, scene: Scene) => unknown[]} */
function addTarget(device, scene) {
  const { now, format, say, act } = scene;
  const dates = Array.from({ length: NOTICE_DAYS + 1 }, (_, ahead) => iso(+format.wall(now) / 1000 + ahead * DAY).slice(0, 10));
  const amount = amountEditor(device, device.day_fields.includes("target_level") ? { target_level: 100 } : {}, scene);
  /** @param {Values} values */
  const due = ({ date, clock }) => format.instant(date, clock);
  return disclosure(
    {
      key: "target",
      label: say("add_target"),
      initial: { date: dates[1], clock: device.deadline?.slice(0, 5) ?? "07:00", amount: amount.value },
      content: (fields) => [fields.select("date", "day", dates, (date) => format.days("day", date)), fields.clock("clock", "deadline"), amount.field(fields)],
      fault: (values) => {
        if (due(values) <= now) return "passed";
        if (due(values) > now + NOTICE_DAYS * DAY) return "too_far";
        return device.targets.some(({ deadline }) => deadline === due(values)) && "taken";
      },
      send: (values) =>
        act("antwatt", "request", { device_id: device.device_id, deadline: iso(due(values)), additional: true, ...amount.data(values.amount) }),
    },
    scene,
  );
}

/** @type {(device: Device, day: Day, index: number, scene: Scene) => unknown} */
function dayRow(device, day, index, scene) {
  const { format, act } = scene;
  const name = format.days("long", (A_MONDAY + index * DAY) * 1000);
  const which = { device_id: device.device_id, days: [day.day] };
  const amount = amountEditor(device, day.amount, scene);
  /** @type {Values} */
  const initial = { earliest: day.earliest ?? "", deadline: day.deadline ?? "", amount: amount.value };
  const times = [day.earliest, day.deadline].map((clock) => clock && format.wallClock(clock));
  const period = day.earliest ? times.join(" – ") : times[1];
  const form = disclosure(
    {
      key: day.day,
      label: [h("span", { "aria-busy": scene.pending?.days?.[0] === day.day }, name), h("span.note", null, joined(period, amountText(day.amount, scene)))],
      initial,
      content: (fields) => [
        device.day_fields.includes("earliest") && fields.clock("earliest", "earliest"),
        fields.clock("deadline", "deadline"),
        amount.field(fields),
        day.own && actionButton("as_usual", "set_routine", which, scene),
      ],
      // What is not sent goes on following the device's settings.
      send: async (values) => {
        const changed = Object.keys(initial).filter((key) => values[key] && values[key] !== initial[key]);
        const data = changed.map((key) => (key === "amount" ? amount.data(values[key]) : { [key]: values[key] }));
        return !changed.length || act("antwatt", "set_routine", Object.assign({}, which, ...data));
      },
    },
    scene,
  );
  const flip = () => act("antwatt", "set_routine", { ...which, enabled: !day.enabled });
  const toggle = h("button.switch", { role: "switch", "aria-checked": day.enabled, "aria-label": name, onclick: flip });
  return h(".day", { class: day.own && day.enabled && "own" }, toggle, form);
}

/** @param {Scene} scene */
export function holidayForm(scene) {
  const { view, now, format, say, act } = scene;
  const { start, end } = view.away[0] ?? { start: now - (now % 900), end: now - (now % 3600) + 7 * DAY };
  const [from, until] = [start, end].map((time) => format.wall(time).toISOString());
  const date = { type: "date", required: "" };
  const form = disclosure(
    {
      key: "holiday",
      label: say("holiday"),
      initial: { from: from.slice(0, 10), leave: from.slice(11, 16), until: until.slice(0, 10), back: until.slice(11, 16) },
      content: ({ input, clock }) => [
        h("div", null, input("from", "earliest", date), clock("leave", "time")),
        h("div", null, input("until", "away_end", date), clock("back", "time")),
      ],
      fault: (values) => format.instant(values.until, values.back) <= now + 60 && "passed",
      send: (values) =>
        act("antwatt", "away", {
          config_entry_id: view.config_entry_id,
          start: iso(format.instant(values.from, values.leave)),
          end: iso(format.instant(values.until, values.back)),
        }),
    },
    scene,
  );
  return view.may_control && h(".holiday", null, form);
}

/** @type {(amount: Amount, scene: Scene) => string | 0 | undefined} */
const amountText = ({ target_level: level, energy_kwh: kwh, minutes }, { format }) =>
  (level && `${format.tenths(level)}\u00a0%`) || (kwh && format.energy(kwh)) || (minutes && format.duration(minutes));

/** @type {(device: Device, amount: Amount, scene: Scene) => { value: string, field(fields: Fields): unknown, data(value: string): object }} */
function amountEditor({ kind, day_fields: allowed }, amount, { format, say }) {
  const ofCar = allowed.includes("target_level") ? "target_level" : "energy_kwh";
  const [key, present] = Object.entries(amount)[0] ?? [kind === "car" ? ofCar : "minutes", ""];
  const minutes = [...new Set([Number(present), ...MINUTES])].sort((a, b) => a - b).map((each) => String(each || ""));
  return {
    value: String(present),
    field: ({ select, input }) => {
      if (!allowed.length) return null;
      if (key === "minutes") return select("amount", key, minutes, (each) => format.duration(Number(each)));
      return input("amount", key, { inputmode: "decimal", pattern: "\\d+([.,]\\d\\d?)?", required: present ? "" : null, placeholder: say("usual") });
    },
    data: (value) => {
      if (!value) return {};
      return key === "minutes" ? { run_time: { minutes: Number(value) } } : { [key]: Number(value.replace(",", ".")) };
    },
  };
}
