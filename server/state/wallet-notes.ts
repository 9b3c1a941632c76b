// The file wallets.json: what the service remembers of wallets that are no members on the chain.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { readStored, storedAs, writeStored } from "../disk/stored.ts";

const FORMAT = { format: "commonwatt-wallets", version: 1 } as const;

/** Anyone may apply, so the oldest refusals are forgotten. */
const MOST_DECLINED = 500;

const schema = storedAs(FORMAT).extend({
  /** Those whose last application was declined, oldest first. */
  declined: z.array(z.string()),
  /** Each may see one member's account, where the contracts cannot hand it over. */
  viewers: z.array(z.object({ wallet: z.string(), member: z.int() })),
});

type WalletNotes = z.infer<typeof schema>;

const pathIn = (folder: string): string => join(folder, "wallets.json");

export function readWalletNotes(folder: string): WalletNotes {
  if (!existsSync(pathIn(folder))) return { ...FORMAT, declined: [], viewers: [] };
  const later = "a later release wrote this file: upgrade Commonwatt";
  return readStored(pathIn(folder), schema, { later });
}

function write(folder: string, notes: WalletNotes): void {
  writeStored(pathIn(folder), notes);
}

export function setDeclined(folder: string, wallet: string, isDeclined: boolean): void {
  const notes = readWalletNotes(folder);
  if (notes.declined.includes(wallet) === isDeclined) return;
  const others = notes.declined.filter((each) => each !== wallet);
  const declined = isDeclined ? [...others, wallet].slice(-MOST_DECLINED) : others;
  write(folder, { ...notes, declined });
}

/** Only one wallet may view a member's account, so this replaces any earlier one. */
export function setViewer(folder: string, member: number, wallet: string): void {
  const notes = readWalletNotes(folder);
  const others = notes.viewers.filter((each) => each.member !== member && each.wallet !== wallet);
  write(folder, { ...notes, viewers: [...others, { wallet, member }] });
}
