// Times, money and numbers as the user's profile asks for them. Times are seconds since 1970.
const NUMBER_LOCALES = { comma_decimal: "en-US", decimal_comma: "de", space_comma: "fr", quote_decimal: "de-CH", none: "en-US" };
const DAY_MS = 86_400_000;

export function formats({ locale, config }) {
  const timeZone = locale.time_zone === "server" ? config.time_zone : undefined;
  const dates = (options) => new Intl.DateTimeFormat(locale.language, { timeZone, ...options });
  const hourCycle = usesAmPm(locale) ? "h12" : "h23";
  const clockOptions = { hour: hourCycle === "h12" ? "numeric" : "2-digit", minute: "2-digit", hourCycle };
  const inSeconds = (formatter) => (time) => formatter.format(time * 1000);
  const clock = inSeconds(dates(clockOptions));
  const weekday = inSeconds(dates({ weekday: "short" }));
  const numeric = { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric" };
  const wallFormat = new Intl.DateTimeFormat("en-US", { timeZone, ...numeric, hourCycle: "h23" });

  /** Return a date whose UTC fields are what the clocks show. */
  const wall = (time) => {
    const [month, day, year, hour, minute] = wallFormat.format(time * 1000).match(/\d+/g).map(Number);
    return new Date(Date.UTC(year, month - 1, day, hour, minute));
  };
  const daysAhead = (time) => Math.floor(wall(time) / DAY_MS) - Math.floor(wall(Date.now() / 1000) / DAY_MS);
  const fullDay = inSeconds(dates({ weekday: "short", day: "numeric", month: "short" }));
  const dayAndClock = (time) => (daysAhead(time) ? `${(daysAhead(time) > 6 ? fullDay : weekday)(time)} ${clock(time)}` : clock(time));
  const timeOfDay = inSeconds(dates({ ...clockOptions, timeZone: "UTC" }));

  /** Return the time at which the clocks show a date and "hh:mm". The second step is for a day on which they change. */
  const instant = (date, time) => {
    const shown = Date.parse(`${date}T${time}Z`) / 1000;
    const nearer = (guess) => guess + shown - wall(guess) / 1000;
    return nearer(nearer(shown));
  };

  const numberLocale = locale.number_format === "system" ? undefined : (NUMBER_LOCALES[locale.number_format] ?? locale.language);
  const numbers = (options) => new Intl.NumberFormat(numberLocale, { useGrouping: locale.number_format !== "none", ...options });
  const decimal = (digits) => numbers({ maximumFractionDigits: digits }).format;
  const currency = { style: "currency", currency: config.currency, currencyDisplay: "narrowSymbol" };
  const money = numbers(currency).format;
  const [smallPrice, largePrice] = [3, 1].map((most) => numbers({ ...currency, minimumFractionDigits: most - 1, maximumFractionDigits: most }).format);
  const [hours, minutes] = ["hour", "minute"].map((unit) => new Intl.NumberFormat(locale.language, { style: "unit", unit }).format);
  const dayOptions = { day: { weekday: "short", day: "numeric", month: "short" }, week: { day: "numeric", month: "short" }, month: { month: "long", year: "numeric" }, weekday: { weekday: "short" }, long: { weekday: "long" } };
  const [tenths, hundredths] = [decimal(1), decimal(2)];

  return {
    clock,
    weekday,
    wall,
    daysAhead,
    date: inSeconds(dates({ day: "numeric", month: "short" })),
    hour: hourCycle === "h12" ? inSeconds(dates({ hour: "numeric", hourCycle })) : clock,
    timeOfDay,
    wallClock: (time) => timeOfDay(Date.parse(`1970-01-01T${time}Z`) / 1000),
    instant,
    homeZone: wallFormat.resolvedOptions().timeZone !== config.time_zone && config.time_zone,
    dayAndClock,
    days: (kind, first, last = first) => dates({ ...dayOptions[kind], timeZone: "UTC" }).formatRange(new Date(first), new Date(last)),
    period: ({ start, end }) => `${dayAndClock(start)} – ${(daysAhead(start) === daysAhead(end) ? clock : dayAndClock)(end)}`,
    number: hundredths,
    tenths,
    money: (amount) => money(Math.abs(amount) < 0.005 ? 0 : amount),
    price: (price) => (Math.abs(price) < 10 ? smallPrice : largePrice)(Math.abs(price) < 0.0005 ? 0 : price),
    power: (kw) => `${(Math.abs(kw) < 1 ? hundredths : tenths)(kw || 0)} kW`,
    energy: (kwh) => `${(Math.abs(kwh) < 10 ? hundredths : tenths)(kwh)} kWh`,
    duration: (total) => {
      const [whole, rest] = total < 600 ? [Math.floor(total / 60), total % 60] : [Math.round(total / 60), 0];
      return [whole && hours(whole), (rest || !whole) && minutes(rest)].filter(Boolean).join(" ");
    },
  };
}

function usesAmPm({ time_format: format, language }) {
  if (format === "12" || format === "24") return format === "12";
  return new Intl.DateTimeFormat(format === "system" ? undefined : language, { hour: "numeric" }).resolvedOptions().hour12;
}
