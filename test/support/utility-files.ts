// Downloads as a grid operator's portal gives them: a title, semicolons and decimal commas.

export const HOMES = [
  "Huber",
  "Gruber",
  "Bauer",
  "Wagner",
  "Müller",
  "Pichler",
  "Steiner",
  "Moser",
];

export const meterOf = (home) =>
  `AT0010000000000000001000000${String(4711 + home).padStart(6, "0")}`;

/** Drawn less fed in, in a quarter-hour. Every third home has panels. */
export function netWhOf(home, day, slot) {
  const load = 60 + ((home * 37 + day * 11 + slot * slot * 13) % 90);
  const sun = home % 3 === 0 && slot >= 36 && slot < 68 ? 500 - 15 * Math.abs(slot - 52) : 0;
  return load - sun;
}

/** One home's file for these days of June 2025. */
export function utilityFile(home, days, { meter = meterOf(home), netWh = netWhOf } = {}) {
  const two = (number) => String(number).padStart(2, "0");
  const kwh = (wh) => (Math.max(wh, 0) / 1000).toFixed(3).replace(".", ",");
  const rows = days.flatMap((day) =>
    Array.from({ length: 96 }, (_, slot) => {
      const net = netWh(home, day, slot);
      const time = `${two(day)}.06.2025 ${two(Math.floor(slot / 4))}:${two((slot % 4) * 15)}`;
      return `${time};${kwh(net)};${kwh(-net)}`;
    }),
  );
  const title = meter ? [`Zählpunkt;${meter}`, ""] : [];
  return Buffer.from([...title, "Von;Bezug [kWh];Einspeisung [kWh]", ...rows, ""].join("\r\n"));
}

/** What one connection for all of them costs. Without fees, the bills add up to it. */
export function jointCost(homes, days, [charges, pays], netWh = netWhOf) {
  let cost = 0;
  for (const day of days) {
    for (let slot = 0; slot < 96; slot++) {
      const net = homes.reduce((total, home) => total + netWh(home, day, slot), 0) / 1000;
      cost += net * (net > 0 ? charges : pays);
    }
  }
  return cost;
}

/** As a browser's file chooser takes it. */
export const dropped = (name, buffer) => ({ name, mimeType: "text/csv", buffer });
