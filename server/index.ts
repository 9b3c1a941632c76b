// The library. All that it exports is kept in every later release.
import "./node-20.ts";

// Communities, days and units
export { Calendar, formatDay, parseDay } from "./core/calendar.ts";
export type { Day } from "./core/calendar.ts";
export type { Community, Member } from "./core/community.ts";
export { CommonwattError, InputError } from "./core/errors.ts";
export type { DayTariff, NetReadings } from "./core/tariff.ts";
export { formatMoney } from "./core/units.ts";
export type { Micros, PriceMicros, Wh } from "./core/units.ts";
export { loadCommunity } from "./community/load-community.ts";

// Mechanisms
export { clearMarket } from "./mechanisms/markets/clear-market.ts";
export type { MarketCall } from "./mechanisms/markets/clear-market.ts";
export type { Book, Clearing, Leg, Order, Trade } from "./mechanisms/markets/market.ts";
export { billDay } from "./mechanisms/sharing/bill-day.ts";
export type { DayBills } from "./mechanisms/sharing/bill-day.ts";

// Contracts
export { CommunityClient } from "./client/client.ts";
export {
  connectContracts,
  Exchange__factory,
  Ledger__factory,
  readerOf,
  Registry__factory,
} from "./client/contracts/bindings.ts";
export type {
  Commonwatt,
  Contracts,
  Exchange,
  Ledger,
  Registry,
} from "./client/contracts/bindings.ts";
export { Commonwatt__factory } from "./client/contracts/v1/factory.ts";
export { readDeployment } from "./client/deployment.ts";
export type { Deployment } from "./client/deployment.ts";
export { httpRpc } from "./network/rpc.ts";
export type { Rpc } from "./network/rpc.ts";

// The audit
export { audit } from "./audit/audit.ts";
export type { AuditOptions, AuditReport, Finding } from "./audit/audit.ts";
export type { Period } from "./client/replay.ts";
export { evidenceFolder } from "./state/evidence/folder.ts";
export type { EvidenceSource } from "./state/evidence/formats.ts";
