// What views/card_view.py sends, and what the card hands to its parts. Times are seconds since 1970.

export interface SunPart {
  key: "device" | "house" | "battery" | "grid" | "house_and_battery" | "house_and_grid" | "elsewhere";
  device_id?: string;
  kw: number;
}

export interface Device {
  device_id: string;
  name: string;
}

export interface View {
  devices: Device[];
  sun: { solar_kw: number; parts: SunPart[] } | null;
}

export interface Scene {
  view: View;
  format: ReturnType<typeof import("./format.js").formats>;
  say(key: string, values?: Record<string, string | number>): string;
}
