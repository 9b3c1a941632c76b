import { AbiCoder, keccak256 } from "ethers";
import type { Payloads } from "../events.ts";
import { TRADING } from "../rules.ts";
import { Registry__factory } from "./bindings.ts";
import type { Tariffs } from "./generated/typechain/Tariffs.ts";

type Published = Omit<Payloads["TariffPublished"], "day">;

export function tariffStruct({ tariff, trading, rules }: Published): Tariffs.TariffStruct {
  return {
    ...tariff,
    slotSeconds: tariff.slotMinutes * 60,
    trading: TRADING.indexOf(trading),
    importMicros: [...tariff.importMicros],
    exportMicros: [...tariff.exportMicros],
    rules,
  };
}

export function tariffHash(published: Published): string {
  const { inputs } = Registry__factory.createInterface().getFunction("publishTariff");
  return keccak256(AbiCoder.defaultAbiCoder().encode(inputs, [tariffStruct(published)]));
}
