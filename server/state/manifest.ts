// The file state.json: whose state a folder holds, and where their contracts are.
import { isAddress } from "ethers";
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { z } from "zod";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { readStored, storedAs } from "../disk/stored.ts";

const FORMAT = { format: "commonwatt-state", version: 1 } as const;

const manifestSchema = storedAs(FORMAT).extend({
  name: z.string(),
  timezone: z.string(),
  currency: z.string(),
  slotMinutes: z.number(),
  /** The battery strategy, if the readings settled here are simulated. */
  simulation: z.string().nullable(),
  members: z.array(z.string()),
  /** Null for the embedded chain. The URL is kept only if local, since others may hold a key. */
  rpc: z.object({ chainId: z.number(), url: z.string().optional() }).nullable(),
  /** Noted before the deployment is sent, and `confirmed` once it is on the chain. */
  deployment: z
    .object({
      address: z.string().refine(isAddress),
      testToken: z.boolean(),
      confirmed: z.boolean(),
    })
    .optional(),
});

export type Manifest = z.infer<typeof manifestSchema>;

export type Setting = Pick<Manifest, "simulation" | "rpc">;

export function manifestFor(community: Community, setting: Setting): Manifest {
  const { name, currency } = community;
  const { timezone, slotMinutes } = community.calendar;
  const members = community.members.map((member) => member.id);
  return { ...FORMAT, name, timezone, currency, slotMinutes, members, ...setting };
}

export function readManifest(file: string): Manifest {
  if (!existsSync(file)) {
    throw new InputError("this is not a state folder: it has no state.json", {
      file: dirname(file),
    });
  }
  const later = "a later release wrote this folder: upgrade Commonwatt";
  return readStored(file, manifestSchema, { later });
}

/** Throws if the stored manifest is that of another community, other readings or another chain. */
export function refuseAnother(file: string, stored: Manifest, wanted: Manifest): void {
  const refuse = (key: keyof Manifest, cause: string, remedy?: string): never => {
    const line = readFileSync(file, "utf8")
      .split("\n")
      .findIndex((text) => text.includes(`"${key}":`));
    const choose = remedy ? `${remedy}, or choose` : "Choose";
    throw new InputError(`${cause}. ${choose} another folder with --state`, {
      file,
      line: line + 1,
    });
  };
  for (const key of ["name", "timezone", "currency", "slotMinutes"] as const) {
    if (stored[key] === wanted[key]) continue;
    const [held, asked] = [stored[key], wanted[key]].map((value) => JSON.stringify(value));
    refuse(
      key,
      `this state folder belongs to another community: its ${key} is ${held}, not ${asked}`,
    );
  }
  if (!wanted.members.some((id) => stored.members.includes(id))) {
    refuse(
      "members",
      "this state folder belongs to another community: it has none of these members",
    );
  }
  if (stored.simulation !== wanted.simulation) {
    const readings = stored.simulation
      ? `simulated with --batteries ${stored.simulation}`
      : "as metered";
    const remedy = stored.simulation ? "Pass that" : "Leave out --batteries";
    refuse("simulation", `this state folder settles readings ${readings}`, remedy);
  }
  if (stored.rpc?.chainId !== wanted.rpc?.chainId) {
    const [chain, remedy] = stored.rpc
      ? [`chain ${stored.rpc.chainId}`, "Pass its endpoint with --rpc"]
      : ["the embedded chain", "Leave out --rpc"];
    refuse("rpc", `this state folder is for ${chain}`, remedy);
  }
}
