import { Option } from "commander";
import { softwareEngine } from "../mechanisms/markets/auction/engine.ts";
import type { AuctionEngine } from "../mechanisms/markets/auction/engine.ts";

export const ENGINES = {
  software: () => Promise.resolve(softwareEngine),
  async verilator() {
    const transport = await import("../orchestrator/hardware/verilator-transport.ts");
    return transport.openVerilatorEngine();
  },
} satisfies Record<string, () => Promise<AuctionEngine>>;

export interface EngineFlags {
  engine: keyof typeof ENGINES;
}

export function engineOption(whose: string): Option {
  return new Option("--engine <name>", `what runs ${whose} auctions`)
    .choices(Object.keys(ENGINES))
    .default("software");
}
