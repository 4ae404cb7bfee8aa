// The card's look. Every colour comes from the theme.
export const STYLES = `
:host {
  display: block;
  container-type: inline-size;
  --text: var(--primary-text-color);
  --soft: var(--secondary-text-color);
  --paper: var(--card-background-color, #fff);
  --accent: var(--primary-color);
  --cheap: var(--success-color, #43a047);
  --dear: var(--error-color, #db4437);
  --sun: var(--energy-solar-color, #ff9800);
  --usual-band: color-mix(in srgb, var(--text) 5%, transparent);
  --cheap-band: color-mix(in srgb, var(--cheap) 17%, transparent);
  --dear-band: color-mix(in srgb, var(--dear) 12%, transparent);
}
* { box-sizing: border-box; }
ha-card { display: flex; flex-direction: column; gap: 14px; height: 100%; padding: 16px; font-variant-numeric: tabular-nums; }
h2, p { margin: 0; }
button, select, input { font: inherit; color: inherit; }
button { padding: 0; border: 0; background: none; text-align: start; cursor: pointer; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
svg { position: absolute; inset: 0; width: 100%; height: 100%; overflow: visible; pointer-events: none; }
ha-icon { --mdc-icon-size: 18px; display: flex; flex: none; }
.name { font-weight: 500; }
.note { color: var(--soft); font-size: 12px; }
.message { padding: 12px 0; color: var(--soft); }
.area { fill: currentColor; fill-opacity: .3; }
.line { fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round; vector-effect: non-scaling-stroke; }

header { display: flex; align-items: center; justify-content: space-between; gap: 12px; }
h2 { font-size: 20px; font-weight: 500; }
h2, .label span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.choice { display: flex; flex: none; padding: 2px; border-radius: 16px; background: var(--usual-band); }
.choice button { padding: 5px 11px; border-radius: 14px; color: var(--soft); font-size: 12px; font-weight: 500; }
.choice [aria-pressed=true] { color: var(--text); background: var(--paper); box-shadow: 0 0 0 1px var(--divider-color); }
.banner { display: flex; align-items: center; gap: 10px; padding: 8px 12px; border-radius: 10px; background: color-mix(in srgb, var(--sun) 16%, transparent); }

.figures { display: grid; grid-template-columns: 1fr 1fr; gap: 8px; }
.figure { display: grid; align-content: start; padding: 8px 12px; border-radius: 10px; background: var(--usual-band); line-height: 1.35; }
.figure { min-width: 0; overflow-wrap: anywhere; }
.figure strong { font-size: 20px; font-weight: 500; white-space: nowrap; }
.gain { color: var(--cheap); }
.loss { color: var(--dear); }

.row { display: grid; grid-template-columns: minmax(0, 1fr); }
.label { display: flex; align-items: center; gap: 8px; min-width: 0; min-height: 28px; border-radius: 6px; }
.label ha-icon { color: var(--soft); }
.label .note { flex: none; max-width: 60%; margin-inline-start: auto; }
.track, .axis { position: relative; direction: ltr; }
.track::after { content: ""; position: absolute; inset: 0; pointer-events: none;
  background: linear-gradient(var(--soft) 0 0) var(--now) / 1px no-repeat, linear-gradient(var(--text) 0 0) var(--cursor) / 1px no-repeat; }
.chart .track { height: 96px; touch-action: pan-y; cursor: crosshair; }
.chart strong { font-weight: 500; white-space: nowrap; }
.chart .more { display: none; }
.chart .track::before { content: ""; position: absolute; left: var(--now); bottom: -3px; z-index: 1; width: 7px; height: 7px; translate: -50%; border-radius: 50%; background: var(--text); }
.chart.grid { margin-top: 10px; }
.axis { height: 22px; color: var(--soft); font-size: 11px; }
.axis span { position: absolute; top: 3px; translate: -50%; white-space: nowrap; }
.axis .now { left: 0; translate: 0; }
.axis .now, .axis .day { color: var(--text); font-weight: 500; }
.axis .minor { display: none; }
.tag { position: absolute; translate: -50% -100%; font-size: 11px; font-weight: 500; white-space: nowrap; pointer-events: none; }
.tag.at-end { padding: 0 3px; border-radius: 4px; background: var(--paper); translate: 0 -115%; color: var(--soft); line-height: 1.2; }
g.usual, .resting { color: color-mix(in srgb, var(--soft) 70%, transparent); }
g.cheap { color: var(--cheap); }
g.dear, g.over { color: var(--dear); }
.estimated .line { stroke-dasharray: 3 3; stroke-width: 1.5; }
.hatch { position: absolute; inset-block: 0; display: flex; align-items: end; justify-content: center; pointer-events: none;
  background: repeating-linear-gradient(135deg, transparent 0 4px, color-mix(in srgb, var(--paper) 70%, transparent) 4px 7px); }
.hatch span { margin: 3px; padding: 0 6px; border-radius: 8px; background: var(--paper); color: var(--soft); font-size: 11px; }
.import { --key: var(--energy-grid-consumption-color, #488fc2); }
.export { --key: var(--energy-grid-return-color, #8353d1); }
.solar { --key: var(--sun); }
g:is(.import, .export, .solar) { color: var(--key); }
:is(.import, .export, .over) .area { fill-opacity: .85; }
.solar .area { fill-opacity: .16; }
.line.solar { color: var(--sun); stroke-width: 1.5; }
.limit { color: var(--soft); stroke-width: 1; stroke-dasharray: 4 3; }
.zero { color: var(--divider-color); stroke-width: 1; }

.legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 14px; color: var(--soft); font-size: 12px; }
.legend span::before { content: ""; display: inline-block; width: 8px; height: 8px; margin-inline-end: 5px; border-radius: 50%; background: var(--key); }

.sun { --to-battery: var(--energy-battery-in-color, #f06292); --to-grid: var(--energy-grid-return-color, #8353d1); display: grid; gap: 6px; }
.sun .total { display: flex; align-items: center; gap: 8px; }
.sun ha-icon { color: var(--sun); }
.sun strong { margin-inline-start: auto; font-weight: 500; }
.sun .bar { display: flex; gap: 2px; height: 12px; overflow: hidden; border-radius: 6px; forced-color-adjust: none; }
.sun .bar i { min-width: 2px; background: var(--key); }
.sun .legend { justify-content: start; margin: 0; padding: 0; list-style: none; overflow-wrap: anywhere; }
.sun b { color: var(--text); font-weight: 500; white-space: nowrap; }

.lane { --run: var(--accent); padding-bottom: 4px; }
.lane.at-risk { --run: var(--dear); }
.lane:is(.unreachable, .observing) { --run: color-mix(in srgb, var(--accent) 35%, var(--soft)); }
.lane.running .label ha-icon { color: var(--accent); }
.lane.running .label .note { color: var(--text); }
.lane.at-risk .label ha-icon, .lane.unreachable .label .note, .warning { color: var(--dear); }
.warning { padding-top: 2px; font-size: 12px; }
.lane .track { height: 22px; border-radius: 5px; background: var(--bands); cursor: pointer; }
.run { position: absolute; inset-block: 3px; min-width: 3px; border-radius: 4px; color: var(--run); background: color-mix(in srgb, currentColor 32%, var(--paper)); }
.run::before { content: ""; position: absolute; inset: -8px -3px; }
.run svg, .forecast svg { overflow: hidden; border-radius: inherit; fill: currentColor; }
.lane.battery .track { height: 44px; background: var(--usual-band); }
.battery .area { fill-opacity: .18; }
.battery .run { top: auto; bottom: 0; height: 8px; }
.charging { color: var(--energy-battery-in-color, #f06292); }
.discharging { color: var(--energy-battery-out-color, #4db6ac); }
.run:hover { filter: brightness(1.1); }
.run.chosen { z-index: 1; box-shadow: 0 0 0 1.5px var(--paper), 0 0 0 3px var(--text); }
.forecast { position: absolute; inset: 4px 0; border-radius: 4px; color: var(--soft); opacity: .4; pointer-events: none; }
.deadline { position: absolute; z-index: 1; inset-block: 2px; width: 4px; translate: -100%; border: 1.5px solid var(--soft); border-left: 0; pointer-events: none; }

.details { display: grid; gap: 8px; margin: 8px 0 4px; padding: 12px; border-radius: 10px; background: var(--usual-band); }
.reason { overflow-wrap: anywhere; }
.heading, .steps, .actions, .field, .field label { display: flex; align-items: center; gap: 8px; }
.heading { justify-content: space-between; }
.heading strong { margin-inline-end: 8px; font-weight: 500; }
.heading .note { display: inline-block; }
.steps { gap: 0; color: var(--soft); font-size: 12px; }
.step { padding: 9px; border-radius: 50%; color: var(--text); }
.step[aria-disabled=true] { opacity: .3; cursor: default; }
.actions, .field { flex-wrap: wrap; }
.actions:not(:has(*)) { display: none; }
.action, select, form input { min-height: 36px; border: 1px solid var(--divider-color); background: var(--paper); }
.action { padding: 0 16px; border-radius: 18px; font-weight: 500; }
.action.main { border: 0; color: var(--ha-color-on-primary-loud, #fff); background: var(--ha-color-fill-primary-loud-resting, var(--accent)); }
.field label { color: var(--soft); }
select, form input { padding: 0 6px; border-radius: 8px; color: var(--text); }

.holidays { display: contents; }
.banner .action { flex: none; margin-inline-start: auto; }
.opener { display: flex; align-items: center; gap: 8px; width: 100%; min-height: 40px; font-weight: 500; }
.opener::after { content: ""; flex: none; width: 7px; height: 7px; margin-inline: auto 6px; border: solid var(--soft); border-width: 0 2px 2px 0; rotate: 45deg; }
.opener[aria-expanded=true]::after { rotate: 225deg; }
.week > .opener, div.day { border-top: 1px solid var(--divider-color); }
.week p { padding-block: 4px; }
.target { display: flex; align-items: center; justify-content: space-between; gap: 8px; padding-bottom: 8px; }
div.day { display: grid; grid-template-columns: auto 1fr; align-items: center; column-gap: 10px; }
.day .opener { font-weight: 400; }
.day .opener .note { flex: 1; text-align: end; }
.own .opener .note { color: var(--text); font-weight: 500; }
.switch { width: 36px; height: 40px; forced-color-adjust: none; }
.switch::before { content: ""; display: block; height: 20px; border-radius: 10px; background: radial-gradient(circle, #fff 7px, transparent 8px) left / 20px no-repeat var(--disabled-color, #bdbdbd); }
.switch[aria-checked=true]::before { background-color: var(--accent); background-position: right; }
form, form div { display: flex; flex-wrap: wrap; align-items: end; gap: 8px; }
form { grid-column: 1 / -1; padding: 4px 0 12px; }
form label { display: grid; }
form p { flex-basis: 100%; }
[pattern] { width: 90px; }
.powerless .track { display: none; }
.powerless .label .note { white-space: normal; }

.comfort { display: flex; flex-wrap: wrap; align-items: center; gap: 12px 32px; padding-top: 14px; border-top: 1px solid var(--divider-color); }
.setting { display: grid; flex: 1 1 200px; }
.setting :is(input, .ends) { direction: ltr; }
.setting input { appearance: none; width: 100%; height: 32px; margin: 0; cursor: pointer;
  background: linear-gradient(to right, var(--accent) var(--filled), var(--divider-color) 0) center / 100% 4px no-repeat; }
input::-webkit-slider-thumb { appearance: none; width: 20px; height: 20px; border-radius: 50%; background: var(--accent); }
input::-moz-range-thumb { width: 20px; height: 20px; border: 0; border-radius: 50%; background: var(--accent); }
input:disabled { filter: grayscale(1); }
.ends { display: flex; justify-content: space-between; gap: 8px; }
.curve { display: grid; flex: 1 1 200px; grid-template: 64px auto / auto 1fr; gap: 4px 8px; direction: ltr; }
.costs { display: grid; align-content: space-between; text-align: right; line-height: 1; }
.curve .ends { grid-column: 2; }
.plot { position: relative; margin: 6px; color: var(--accent); }
.plot i { position: absolute; width: 6px; height: 6px; translate: -50% -50%; border-radius: 50%; background: currentColor; }
.plot .at { width: 14px; height: 14px; border: 3px solid; background: var(--paper); transition: left .15s, top .15s; }
.credit { font-size: 11px; }

.lost > :not(header, .banner) { opacity: .55; }
[aria-busy=true]::after { content: ""; display: inline-block; width: 9px; height: 9px; margin-inline-start: 8px; border: 2px solid; border-right-color: transparent; border-radius: 50%; animation: spin .8s linear infinite; }
.pending .action { opacity: .7; cursor: progress; }
@keyframes spin { to { rotate: 1turn; } }

.lane.stores .track { height: 44px; }
.stores .run { top: auto; bottom: 0; height: 10px; }
.stores .run::before { top: -20px; }
.line.course { color: var(--text); stroke-width: 1.5; }
.facts { display: flex; flex-wrap: wrap; gap: 4px 20px; margin: 0; }
.facts dd { margin: 0; }

.pager { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 4px; }
.pager strong { color: var(--text); font-size: 14px; font-weight: 500; }
.past .chart .track::before { display: none; }
.paid { --key: var(--energy-grid-consumption-color, #488fc2); }
.saved { --key: var(--cheap); }
.by-day { display: grid; grid-template: 120px auto / auto minmax(0, 1fr); gap: 26px 8px; direction: ltr; }
.by-day .legend { grid-column: 1 / -1; margin: 0; }
.bars { display: flex; forced-color-adjust: none; }
.bars > * { position: relative; flex: 1; border-bottom: 1px solid var(--divider-color); }
.bars button:hover { background: var(--usual-band); }
.bars i { position: absolute; left: 12%; width: 38%; background: var(--key); }
.bars .saved { left: 50%; }
.bars span { position: absolute; top: 100%; left: 50%; translate: -50% 3px; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 5px 0 5px 10px; font-weight: 400; text-align: end; white-space: nowrap; }
th:first-child { padding-inline: 0; text-align: start; white-space: normal; overflow-wrap: anywhere; }
tbody tr { border-top: 1px solid var(--divider-color); }

.lane.compact { display: grid; gap: 6px; padding: 0; }
.compact .label { display: flex; outline: 0; }
.compact .label ha-icon { --mdc-icon-size: 26px; }
.compact .state { font-size: 26px; line-height: 1.2; }
.lane.compact .details { margin: 0; padding: 0; background: none; }
.compact :is(.action, select) { min-height: 48px; border-radius: 24px; }
.compact .action { flex: 1 1 auto; text-align: center; }
.compact .field { flex-basis: 100%; }

@container (min-width: 600px) {
  ha-card { padding: 20px; }
  .figures { grid-template-columns: none; grid-auto-columns: 1fr; grid-auto-flow: column; }
  .row { grid-template-columns: 200px minmax(0, 1fr); align-items: center; column-gap: 12px; }
  .label { display: grid; grid-template-columns: auto 1fr; gap: 0 10px; line-height: 1.3; }
  .label ha-icon { --mdc-icon-size: 22px; grid-row: span 2; }
  .label .note { max-width: none; margin: 0; white-space: normal; }
  .chart .label { grid-template-columns: auto 1fr; gap: 2px 6px; align-items: baseline; align-self: end; }
  .chart strong, .chart .more { display: block; grid-column: span 2; }
  .chart strong { font-size: 18px; }
  .chart.grid .more { min-height: 1.3em; }
  .chart .track { height: 116px; }
  .axis { grid-column: 2; height: 26px; }
  .axis .minor { display: block; }
  .lane { padding-block: 2px; }
  .lane .track { height: 30px; }
  .run { inset-block: 4px; }
  .details, .warning, .legend { margin-inline-start: 212px; }
  .action ~ .field { margin-inline-start: auto; }
}
@media (forced-colors: active) { .track { forced-color-adjust: none; } }
`;
