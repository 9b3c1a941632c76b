// Who is behind each wallet. The chain knows no names, so the state folder keeps them for statements.
import { existsSync } from "node:fs";
import { z } from "zod";
import { customerOf } from "../core/invoicing.ts";
import type { Terms } from "../core/invoicing.ts";
import { formatMoney } from "../core/units.ts";
import { readStored, storedAs, writeStored } from "../disk/stored.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { StatePaths } from "../state/state-folder.ts";
import { membersByNumber, walletOf } from "./host.ts";
import type { Host } from "./host.ts";

const FORMAT = { format: "commonwatt-roster", version: 2 } as const;

const vatRate = z.object({ percent: z.number(), note: z.string().optional() });
const fee = z.string().regex(/^\d+\.\d{6}$/);

const rosterSchema = storedAs(FORMAT).extend({
  vat: z.object({ percent: z.number(), onCredits: z.boolean() }),
  fonts: z.array(z.string()).readonly().default([]),
  members: z.array(
    z.object({
      id: z.string(),
      name: z.string().optional(),
      wallet: z.string(),
      joined: z.int().optional(),
      left: z.int().optional(),
      terms: z
        .object({
          vat: z.object({ charges: vatRate, credits: vatRate }),
          memberFee: fee,
          pointFee: fee,
          points: z.int(),
        })
        .optional(),
    }),
  ),
});

export type Roster = z.infer<typeof rosterSchema>;

export function readRoster({ roster: file }: StatePaths): Roster {
  return readStored(file, rosterSchema, {
    // Version 1 has no fonts and no terms.
    alsoReads: [1],
    damaged:
      "this file is missing or damaged. Restore it from a backup, or delete it and `commonwatt run` writes it again, without the names of former members",
  });
}

/** The terms of a member for whom the roster has none. */
export function plainTerms({ percent, onCredits }: Roster["vat"]): Terms {
  const vat = { charges: { percent }, credits: { percent: onCredits ? percent : 0 } };
  return { vat, memberFee: formatMoney(0n), pointFee: formatMoney(0n), points: 1 };
}

/** A member of the chain whom the community file no longer has. */
export interface FormerMember {
  number: MemberNumber;
  id: string;
}

export function formerMembers(host: Host): FormerMember[] {
  const listed = membersByNumber(host);
  const unlisted = [...host.client.history.members.values()].filter(
    ({ number }) => !listed.has(number),
  );
  const { paths } = host.state;
  const known = existsSync(paths.roster) ? readRoster(paths).members : [];
  const ids = new Map(
    known.map(({ wallet, id }) => [host.client.history.memberWith(wallet)?.number, id]),
  );
  return unlisted.map(({ number }) => ({
    number,
    id: ids.get(number) ?? `member ${number}`,
  }));
}

/** Brings the roster up to date. A member who is no longer in the community file stays in it. */
export function keepRoster(host: Pick<Host, "community" | "keyring" | "state">): Roster {
  const { community, state } = host;
  const stored = existsSync(state.paths.roster) ? readRoster(state.paths) : undefined;
  const members = new Map(stored?.members.map((member) => [member.wallet, member]));
  for (const member of community.members) {
    const { id, name, joined, left } = member;
    const wallet = walletOf(host, member);
    const { terms } = customerOf(community.invoicing, id);
    if (wallet) members.set(wallet, { id, name, wallet, joined, left, terms });
  }
  const { fonts } = community.invoicing;
  const roster = { ...FORMAT, vat: community.vat, fonts, members: [...members.values()] };
  if (JSON.stringify(roster) !== JSON.stringify(stored)) writeStored(state.paths.roster, roster);
  return roster;
}
