import type { DayTariff } from "../../core/tariff.ts";
import type { Tariffs } from "./generated/typechain/Tariffs.ts";
import { formatRules, TRADING, tradingUnder } from "../rules.ts";
import type { Rules } from "../rules.ts";

/** The argument of `publishTariff`. */
export function tariffStruct(tariff: DayTariff, rules: Rules): Tariffs.TariffStruct {
  return {
    day: tariff.day,
    start: tariff.start,
    slotSeconds: tariff.slotMinutes * 60,
    trading: TRADING.indexOf(tradingUnder(rules)),
    slopeMicros: tariff.slopeMicros,
    sharingFeeMicros: tariff.sharingFeeMicros,
    tradeFeeMicros: tariff.tradeFeeMicros,
    importMicros: [...tariff.importMicros],
    exportMicros: [...tariff.exportMicros],
    rules: formatRules(rules),
  };
}
