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

export interface Device {
  device_id: string;
  name: string;
  kind: string;
  status: string;
  at_risk: boolean;
  reason: Reason;
  runs: Run[];
  level: Level | null;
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

export interface Scene {
  view: View;
  config: Config;
  now: number;
  cursor: number | null;
  span: ReturnType<typeof import("./span.js").spanOf>;
  sentences: Record<string, string>;
  format: ReturnType<typeof import("./format.js").formats>;
  say(key: string, values?: Record<string, string | number>): string;
  turnTo(page: Page | null): void;
}
