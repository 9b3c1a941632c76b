import type { Rpc } from "../../server/client/rpc.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import { explain } from "../text/explain.ts";
import { t } from "../text/language.ts";
import type { FromWorker, Shown, ToWorker, Verdict } from "./protocol.ts";

interface Verification {
  shown: Shown;
  /** A URL, or a wallet. */
  endpoint: string | Rpc;
  withEvidence: boolean;
  /** Ends the work, as when the reader moves on. */
  signal: AbortSignal;
}

export function verifyInWorker({
  shown,
  endpoint,
  withEvidence,
  signal,
}: Verification): Promise<Verdict> {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  const tell = (message: ToWorker): void => worker.postMessage(message);
  return new Promise<Verdict>((resolve, reject) => {
    const fail = (cause: string): void =>
      reject(new CommonwattError(t("verify.unfinished", { cause })));
    signal.addEventListener("abort", () => fail(t("verify.stopped")));
    worker.onerror = () => fail(t("verify.notLoaded"));
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.kind === "verdict") return resolve(data.verdict);
      if (data.kind === "failure") {
        return fail(data.isUnreachable ? t("verify.unreachable") : data.message);
      }
      (endpoint as Rpc).request(data.call).then(
        (result) => tell({ kind: "reply", id: data.id, result }),
        (error: unknown) => tell({ kind: "reply", id: data.id, error: explain(error).text }),
      );
    };
    const rpcUrl = typeof endpoint === "string" ? endpoint : undefined;
    tell({ kind: "verify", shown, rpcUrl, withEvidence });
  }).finally(() => worker.terminate());
}
