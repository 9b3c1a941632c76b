/** Where a community's contracts are. `address` is the one that leads to all the others. */
export interface Addresses {
  chainId: number;
  /** Of the contracts. */
  version: number;
  address: string;
  registry: string;
  exchange: string;
  ledger: string;
  token: string;
}
