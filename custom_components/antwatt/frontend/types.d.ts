// What views/card_view.py and views/card_past.py send, and what the card hands to its parts.
// Times are seconds since 1970.

export interface SunPart {
  key: "device" | "house" | "battery" | "grid" | "house_and_battery" | "house_and_grid" | "elsewhere";
  device_id?: string;
  kw: number;
}

export interface Level {
  unit: string;
  now: number | null;
  planned: [time: number, value: number][];
  wanted: number | null;
  wanted_by: number | null;
}

export interface Reason {
  code: string;
  times: Record<string, number>;
  figures: Record<string, string | number>;
}

export interface Run {
  start: number;
  end: number;
  energy_kwh: number;
  cost: number;
  reason: Reason;
}

export type Amount = { minutes?: number; energy_kwh?: number; target_level?: number };

/** Its times are "hh:mm" on the home's clock. */
export interface Day {
  day: string;
  enabled: boolean;
  own: boolean;
  earliest: string | null;
  deadline: string | null;
  amount: Amount;
}

export interface Device {
  device_id: string;
  name: string;
  kind: string;
  status: string;
  at_risk: boolean;
  reason: Reason;
  runs: Run[];
  level: Level | null;
  deadline: string | null;
  /** This and the next two come only with a device that takes requests. */
  week: Day[];
  day_fields: string[];
  targets: { deadline: number; amount: Amount }[];
}

export interface Slots {
  edges: number[];
  price: (number | null)[];
}

export interface View {
  state: string;
  config_entry_id: string;
  may_control: boolean;
  devices: Device[];
  slots: Slots;
  away: { start: number; end: number }[];
  sun: { solar_kw: number; parts: SunPart[] } | null;
}

export type Period = "day" | "week" | "month";

/** Nothing is known where these are null. */
export interface Money {
  cost: number | null;
  saving: number | null;
}

export interface PastDevice {
  device_id: string | null;
  name: string;
  energy_kwh: number | null;
  cost: number | null;
  saving: number;
  runs: Run[];
}

export interface Past extends Money {
  today: string;
  has_earlier: boolean;
  days: (Money & { date: string })[];
  slots: Slots | null;
  devices: PastDevice[];
}

/** The page of the past that is open. Its record is missing while it loads, and null if that failed. */
export interface Page {
  period: Period;
  back: number;
  record?: Past | null;
}

export interface Config {
  type?: string;
  title?: string;
  config_entry_id?: string;
  devices?: string[];
}

export interface Hass {
  connection: unknown;
  callWS<T>(message: object): Promise<T>;
}

export type Tap = Event & { currentTarget: HTMLElement };
export type Values = Record<string, string>;

/** The fields of an open form. Each takes the name of its value and the key of its label. */
export interface Fields {
  input(name: string, label: string, attributes: object): unknown;
  select(name: string, label: string, choices: string[], word: (choice: string) => string): unknown;
  clock(name: string, label: string): unknown;
}

export interface Form {
  key: string;
  label: unknown;
  initial: Values;
  content(fields: Fields): unknown[];
  /** Return the key of the text that says why the values cannot be sent. */
  fault?(values: Values): string | false;
  send(values: Values): Promise<boolean>;
}

export interface Scene {
  view: View;
  config: Config;
  now: number;
  cursor: number | null;
  span: ReturnType<typeof import("./span.js").spanOf>;
  sentences: Record<string, string>;
  format: ReturnType<typeof import("./format.js").formats>;
  say(key: string, values?: Record<string, string | number>): string;
  drafts: { form?: Values | null; week?: boolean };
  /** The data of the action that is under way, and that action with its data as JSON. */
  pending: { days?: string[] } | null;
  pressed?: string | null;
  draft(name: string, value: unknown): void;
  act(domain: string, action: string, data: object): Promise<boolean>;
  turnTo(page: Page | null): void;
}
