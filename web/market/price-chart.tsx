import type { VNode } from "preact";
import type { MessageKey } from "../../server/core/language.ts";
import { priceAt } from "../../server/core/own-supply.ts";
import type { SlotPrices } from "../../server/core/own-supply.ts";
import type { DayInfo } from "../../server/http/api/days.ts";
import type { Series } from "../charts/plot.ts";
import { SlotChart } from "../charts/slot-chart.tsx";
import { t } from "../text/language.ts";
import { dayOf } from "../text/locale.ts";

/** The supplier's two prices, and between them what neighbours traded at or the community charges. */
export function PriceChart({
  info,
}: {
  info: Pick<DayInfo, "day" | "tariff" | "books"> & Partial<Pick<DayInfo, "rules">>;
}): VNode {
  const { tariff, books } = info;
  const traded = books.filter((book) => book.pricesMicros.some((price) => price !== null));
  const fixed = info.rules?.own?.prices;
  const own = (key: MessageKey, shape: Series["shape"], prices: SlotPrices): Series => ({
    label: t(key),
    colour: "neighbours",
    shape,
    values: tariff.importMicros.map((_, slot) => priceAt(prices, slot)),
  });
  const series: Series[] = [
    ...(fixed
      ? [
          own("prices.communityCharges", "line", fixed.buyMicros),
          own("prices.communityPays", "dashed", fixed.sellMicros),
        ]
      : []),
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
