// @ts-check
// A room's or a tank's temperature and a car's charge: now, as planned and as wanted.
import { drawing, h } from "./dom.js";

/** @import { Level, Scene } from "./types" */

// A line is stretched over no less than this, so that a tenth of a degree does not look like a storm.
const LEAST_RANGE = 3;

/** @type {(value: number, level: Level, scene: Scene) => string} */
const amount = (value, { unit }, { format }) => `${format.tenths(unit === "%" ? Math.round(value) : value)}\u00a0${unit}`;

/** @type {(level: Level, scene: Scene) => Level["planned"]} */
const shown = ({ planned }, { span }) => planned.filter(([time]) => time <= span.end);

/**
 * Draw the planned course, and what is wanted as a dashed line.
 * @param {Level} level
 * @param {Scene} scene
 */
export function levelChart(level, scene) {
  const points = shown(level, scene);
  if (points.length < 2) return null;
  const values = [...points.map(([, value]) => value), level.wanted ?? points[0][1]];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  /** @param {number} value */
  const y = (value) => (38 - ((value - (low + high) / 2) / Math.max(high - low, LEAST_RANGE)) * 58).toFixed(1);
  const course = points.map(([time, value]) => `${scene.span.x(time)} ${y(value)}`).join("L");
  const until = scene.span.x(level.wanted_by ?? scene.span.end);
  return drawing(
    level.wanted !== null && h("path.line.limit", { d: `M0 ${y(level.wanted)}H${until}` }),
    h("path.line.course", { d: `M${course}` }),
  );
}

/**
 * Return the present reading, or what is planned for where the cursor is.
 * @param {Level} level
 * @param {Scene} scene
 */
export function levelReading(level, scene) {
  const { cursor, view } = scene;
  const value = cursor === null ? level.now : level.planned.find(([time]) => time >= view.slots.edges[cursor])?.[1];
  return typeof value === "number" ? amount(value, level, scene) : null;
}

/**
 * @param {Level} level
 * @param {Scene} scene
 */
export function levelFacts(level, scene) {
  const { format, say } = scene;
  const values = shown(level, scene).map(([, value]) => value);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const last = level.planned.at(-1);
  /** @type {(value: number, time: number | null) => string} */
  const by = (value, time) =>
    time ? say("level_by", { level: amount(value, level, scene), time: format.dayAndClock(time) }) : amount(value, level, scene);
  const range = low === high ? by(high, null) : `${format.tenths(low)} – ${by(high, null)}`;
  const planned = last && level.unit === "%" ? by(last[1], level.wanted_by && Math.min(level.wanted_by, last[0])) : range;
  const facts = [
    ["now", level.now !== null && by(level.now, null)],
    ["level_planned", values.length > 1 && planned],
    ["level_wanted", level.wanted !== null && by(level.wanted, level.wanted_by)],
  ];
  return h(
    "dl.facts",
    null,
    facts.map(([key, text]) => text && h("div", null, h("dt.note", null, say(String(key))), h("dd", null, text))),
  );
}
