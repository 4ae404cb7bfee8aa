// The top of the card: the home's name, the choice of hours, and the plan's figures beside those without Antwatt.
import { h, icon } from "./dom.js";
import { actionButton, iso } from "./form.js";

export function header({ view, config, span, page, setHours, turnTo, say }) {
  const choice = (hours) =>
    h("button", { "aria-pressed": !page && hours === span.hours, onclick: () => setHours(hours) }, say("hours", { hours }));
  const past = h("button", { "aria-pressed": Boolean(page), onclick: () => turnTo({ period: "day", back: 0 }) }, say("past"));
  const choices = [...new Set([config.hours, 24, 48])].sort((a, b) => a - b);
  return h("header", null, h("h2", null, config.title || view.name), h(".choice", null, past, choices.map(choice)));
}

export const observingNote = ({ view, say }) => !view.control && h("p.banner", null, icon("eye-outline"), say("observing"));

export const lostNote = ({ view, format, say }) =>
  Boolean(view.lost_at) && h("p.banner", { role: "status" }, icon("cloud-off-outline"), say("lost", { time: format.dayAndClock(view.lost_at) }));

export function holidayNotes(scene) {
  const { view, now, format, say } = scene;
  const notes = view.away.map(({ start, end }, index) => {
    const ahead = start > now + 60;
    const text = `${say("holiday")}: ${ahead ? format.dayAndClock(start) : say("now")} – ${format.dayAndClock(end)}`;
    // An end that has passed withdraws the first of them.
    const over = { config_entry_id: view.config_entry_id, end: iso(0) };
    return h("p.banner", null, icon("beach"), text, view.may_control && !index && actionButton(ahead ? "withdraw" : "back_home", "away", over, scene));
  });
  return h(".holidays", null, notes);
}

export const moodOf = (saving) => (saving >= 0.005 ? "gain" : saving <= -0.005 ? "loss" : null);

export const longestWaiter = ({ devices }) =>
  devices.filter((device) => device.waiting_minutes).sort((a, b) => b.waiting_minutes - a.waiting_minutes)[0];

export function figures({ view, format, say, moreInfo }) {
  const { planned, unscheduled, saving } = view.figures;
  const tile = (key, value, note, mood) =>
    h(
      view.entities[key] ? "button.figure" : ".figure",
      { onclick: view.entities[key] && (() => moreInfo(view.entities[key])) },
      h("span.note", null, say(key)),
      h("strong", { class: mood }, value),
      h("span.note", null, note),
    );
  const without = (value) => say("without", { value });
  const waiter = longestWaiter(view);
  return h(
    ".figures",
    null,
    tile("planned_cost", format.money(planned.cost), without(format.money(unscheduled.cost))),
    saving !== null && tile(view.control ? "saving" : "possible_saving", format.money(saving), say("so_far"), moodOf(saving)),
    tile("peak", format.power(planned.peak_kw), without(format.power(unscheduled.peak_kw))),
    tile("longest_wait", waiter ? format.duration(waiter.waiting_minutes) : "–", waiter?.name ?? say("no_wait")),
  );
}
