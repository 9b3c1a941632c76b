import { recoverNatively } from "../network/keys/key.ts";
import { PARALLEL_BILLER } from "../workers/billing.ts";
import { clearInBackground } from "../workers/clearing.ts";
import type { Tools } from "./tools.ts";

/** Native signature recovery, bills on all cores, and large books cleared on another thread. */
export const NODE_TOOLS: Tools = {
  recover: recoverNatively,
  clear: clearInBackground,
  ...PARALLEL_BILLER,
};
