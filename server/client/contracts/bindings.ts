import { Contract } from "ethers";
import type { ContractRunner, Interface } from "ethers";
import { toQuantity } from "../../network/rpc.ts";
import type { Rpc } from "../../network/rpc.ts";
import type { Addresses } from "../addresses.ts";
import type { Commonwatt } from "./generated/typechain/Commonwatt.ts";
import type { Exchange } from "./generated/typechain/Exchange.ts";
import type { Ledger } from "./generated/typechain/Ledger.ts";
import type { Registry } from "./generated/typechain/Registry.ts";
import { Commonwatt__factory } from "./generated/typechain/factories/Commonwatt__factory.ts";
import { Exchange__factory } from "./generated/typechain/factories/Exchange__factory.ts";
import { Ledger__factory } from "./generated/typechain/factories/Ledger__factory.ts";
import { Registry__factory } from "./generated/typechain/factories/Registry__factory.ts";
import { TestToken__factory } from "./generated/typechain/factories/local/TestToken__factory.ts";
import type { TestToken } from "./generated/typechain/local/TestToken.ts";

export type { Commonwatt, Exchange, Ledger, Registry, TestToken };
export {
  Commonwatt__factory,
  Exchange__factory,
  Ledger__factory,
  Registry__factory,
  TestToken__factory,
};

export interface Contracts {
  registry: Registry;
  exchange: Exchange;
  ledger: Ledger;
  /** Any ERC-20. Only the test token has `mint`. */
  token: TestToken;
}

/** Lets contracts read through an endpoint, without the queue and cache of an ethers provider. */
export function readerOf(rpc: Rpc, block: number | "latest" = "latest"): ContractRunner {
  const tag = block === "latest" ? block : toQuantity(block);
  return {
    provider: null,
    call: ({ to, data }) =>
      rpc.request({ method: "eth_call", params: [{ to, data }, tag] }) as Promise<string>,
  };
}

/** Parsed once. The factories' own `connect` parses an ABI each time, which takes milliseconds. */
export const ABIS = {
  registry: Registry__factory.createInterface(),
  exchange: Exchange__factory.createInterface(),
  ledger: Ledger__factory.createInterface(),
  token: TestToken__factory.createInterface(),
} satisfies Record<keyof Contracts, Interface>;

export function connectContracts(addresses: Addresses, runner: ContractRunner): Contracts {
  const connect = <Name extends keyof Contracts>(name: Name): Contracts[Name] =>
    new Contract(addresses[name], ABIS[name], runner) as unknown as Contracts[Name];
  return {
    registry: connect("registry"),
    exchange: connect("exchange"),
    ledger: connect("ledger"),
    token: connect("token"),
  };
}
