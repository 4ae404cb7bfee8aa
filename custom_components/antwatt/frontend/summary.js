// The top of the card: the home's name, the choice of hours, and the plan's figures beside those without Antwatt.
import { h, icon } from "./dom.js";

export function header({ view, config, span, setHours, say }) {
  const choice = (hours) =>
    h("button", { "aria-pressed": hours === span.hours, onclick: () => setHours(hours) }, say("hours", { hours }));
  const choices = [...new Set([config.hours, 24, 48])].sort((a, b) => a - b);
  return h("header", null, h("h2", null, config.title || view.name), h(".choice", null, choices.map(choice)));
}

export const observingNote = ({ view, say }) => !view.control && h("p.banner", null, icon("eye-outline"), say("observing"));

export function figures({ view, format, say, moreInfo }) {
  const { planned, unscheduled, waiting_minutes: waiting, saving } = view.figures;
  const tile = (key, value, note, mood) =>
    h(
      "button.figure",
      { onclick: () => moreInfo(view.entities[key]) },
      h("span.note", null, say(key)),
      h("strong", { class: mood }, value),
      h("span.note", null, note),
    );
  const without = (value) => say("without", { value });
  const ratio = ({ peak_to_average: value }) => (value === null ? "–" : `${format.tenths(value)}×`);
  const mood = saving >= 0.005 ? "gain" : saving <= -0.005 ? "loss" : null;
  return h(
    ".figures",
    null,
    tile("planned_cost", format.money(planned.cost), without(format.money(unscheduled.cost))),
    saving !== null && tile(view.control ? "saving" : "possible_saving", format.money(saving), say("so_far"), mood),
    tile("peak_to_average", ratio(planned), without(ratio(unscheduled))),
    tile("waiting_time", format.duration(waiting), without(format.duration(0))),
  );
}
