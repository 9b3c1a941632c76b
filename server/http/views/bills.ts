import type { CommunityClient } from "../../client/client.ts";
import type { Day } from "../../core/calendar.ts";
import type { DayLine } from "../../core/statement.ts";
import { standingsAt } from "../../reports/statements/itemise.ts";
import type { EvidenceSource } from "../../state/evidence/formats.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { Account } from "../../reports/statements/account.ts";
import { ExpiringMap } from "../expiring-map.ts";

/** About 1 kB each. */
const BILLS_KEPT = 50_000;
const KEPT_MS = 3_600_000;

type Bills = Map<MemberNumber, DayLine>;

/** One member's bill takes the whole day's evidence to explain, so each day's are kept together. */
export class BillCache {
  readonly #days: ExpiringMap<Promise<Bills>>;
  readonly #client: CommunityClient;
  readonly #evidence: EvidenceSource;

  constructor(client: CommunityClient, evidence: EvidenceSource) {
    const members = client.history.members.size;
    this.#days = new ExpiringMap(Math.ceil(BILLS_KEPT / Math.max(members, 1)), KEPT_MS);
    this.#client = client;
    this.#evidence = evidence;
  }

  /** As it stands now. Undefined while nothing is posted for the member on that day. */
  async billOf(day: Day, member: MemberNumber): Promise<DayLine | undefined> {
    const key = `${day} ${this.#client.history.days.summary(day)?.latest.transaction}`;
    try {
      return (await (this.#days.get(key) ?? this.#days.set(key, this.#explain(day)))).get(member);
    } catch (error) {
      void this.#days.take(key);
      throw error;
    }
  }

  async #explain(day: Day): Promise<Bills> {
    const record = this.#client.history.day(day);
    const bills: Bills = new Map();
    for (const [member, standing] of await standingsAt(record, Infinity, this.#evidence)) {
      const account = new Account();
      account.bill(record, standing, standing.line);
      bills.set(member, account.days[0]!);
    }
    return bills;
  }
}
