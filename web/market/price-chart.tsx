import type { VNode } from "preact";
import type { DayInfo } from "../../server/http/api/days.ts";
import type { Series } from "../charts/plot.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";

/** The supplier's two prices, and between them what neighbours traded at. */
export function PriceChart({ info }: { info: Pick<DayInfo, "day" | "tariff" | "books"> }): VNode {
  const { tariff, books } = info;
  const traded = books.filter((book) => book.pricesMicros.some((price) => price !== null));
  const series: Series[] = [
    ...traded.map(({ gate, pricesMicros }): Series => ({
      label: t("energy.between") + (traded.length > 1 ? ` (${t(`gate.${gate}`)})` : ""),
      colour: gate === "day-ahead" ? "neighbours" : "own",
      shape: "line",
      values: pricesMicros,
    })),
    { label: t("prices.charges"), colour: "grid", shape: "line", values: tariff.importMicros },
    { label: t("prices.pays"), colour: "grid", shape: "dashed", values: tariff.exportMicros },
  ];
  return (
    <SlotChart label={t("prices.label")} day={dayOf(info.day)} measure="price" series={series} />
  );
}
