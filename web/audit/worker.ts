// Runs the audit's own code, away from the page. Nothing loads this until Verify is pressed.
import "../zod-without-eval.ts";
import { audit } from "../../server/audit/audit.ts";
import type { EvidenceSource } from "../../server/audit/tools.ts";
import type { AuditOptions, AuditReport } from "../../server/audit/audit.ts";
import { EmptyPeriod } from "../../server/audit/period.ts";
import { readDeployment } from "../../server/client/deployment.ts";
import { History } from "../../server/client/history.ts";
import { httpRpc, RpcUnreachable } from "../../server/client/rpc.ts";
import type { Rpc } from "../../server/client/rpc.ts";
import { messageOf } from "../../server/core/errors.ts";
import { request, ServiceError } from "../service/client.ts";
import { compareCommunity, compareDay } from "./compare.ts";
import type { FromWorker, Shown, ToWorker, Verdict } from "./protocol.ts";

const tell = (message: FromWorker): void => postMessage(message);

const waiting: ((reply: { result?: unknown; error?: string }) => void)[] = [];

const throughPage: Rpc = {
  request: (call) =>
    new Promise((resolve, reject) => {
      tell({ kind: "ask", id: waiting.length, call });
      waiting.push(({ result, error }) =>
        error === undefined ? resolve(result) : reject(new Error(error)),
      );
    }),
};

/** The audit holds each file against its hash on the chain, so the service need not be trusted. */
const fromService: EvidenceSource = {
  async read(name) {
    try {
      return await (await request("GET /api/evidence/{name}", { name })).text();
    } catch (error) {
      if (error instanceof ServiceError && error.status === 404) return undefined;
      // The audit would take a `ServiceError` for a fault of the day.
      throw new Error(messageOf(error), { cause: error });
    }
  },
};

async function verify(shown: Shown, rpc: Rpc, withEvidence: boolean): Promise<Verdict> {
  const { address } = shown.community.addresses;
  const deployment = await readDeployment(rpc, address);
  const evidence = withEvidence ? fromService : undefined;
  const check = async (scope: Partial<AuditOptions>): Promise<[AuditReport, History]> => {
    const history = new History();
    return [await audit({ rpc, address, evidence, history, ...scope }), history];
  };
  const { day } = shown;
  const [report, history] = await check({ period: { from: day, to: day } }).catch(
    (error: unknown) => {
      // A page that shows a day which the chain does not have gets a verdict, and not an error.
      if (error instanceof EmptyPeriod) return check({ days: [day] });
      throw error;
    },
  );
  // The audit reads no events from contracts that it does not know.
  const ofDay = history.quorum > 0 ? compareDay(shown, history) : [];
  return { report, differences: [...compareCommunity(shown, deployment), ...ofDay] };
}

onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === "reply") return waiting[data.id]!(data);
  const rpc = data.rpcUrl === undefined ? throughPage : httpRpc(data.rpcUrl, { attempts: 5 });
  verify(data.shown, rpc, data.withEvidence).then(
    (verdict) => tell({ kind: "verdict", verdict }),
    (error: unknown) =>
      tell({
        kind: "failure",
        message: messageOf(error),
        isUnreachable: error instanceof RpcUnreachable,
      }),
  );
};
