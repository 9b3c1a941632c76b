import { recoverAddress } from "ethers";
import type { Recover } from "../client/endorsements.ts";
import type { Biller } from "../client/models/model.ts";
import { clearByName } from "../mechanisms/markets/clear-by-name.ts";
import type { ClearingTask } from "../mechanisms/markets/clear-by-name.ts";
import type { Clearing } from "../mechanisms/markets/market.ts";
import { billOwnDay } from "../mechanisms/own-supply/bill-own-day.ts";
import { billDay } from "../mechanisms/sharing/bill-day.ts";

export type { EvidenceSource } from "../state/evidence/formats.ts";

/** The costly operations of a check. Node has faster ways to do them than a browser. */
export interface Tools extends Biller {
  recover: Recover;
  clear(task: ClearingTask): Clearing | Promise<Clearing>;
}

export const PORTABLE_TOOLS: Tools = {
  billDay,
  billOwnDay,
  clear: clearByName,
  recover(digest, signature) {
    try {
      return recoverAddress(digest, signature);
    } catch {
      return undefined;
    }
  },
};
