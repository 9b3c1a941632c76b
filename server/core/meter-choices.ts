/** The values of each meter setting that has a fixed set. The app offers the same. */
export const CHOICES = {
  stamps: ["start", "end"],
  dateOrder: ["dmy", "mdy", "ymd"],
  decimal: ["point", "comma"],
  unit: ["Wh", "kWh", "MWh", "W", "kW", "MW"],
  values: ["interval", "cumulative"],
  direction: ["import", "export", "load", "generation", "net", "net-export"],
} as const;
