import { httpRpc } from "../../server/client/rpc.ts";
import type { Provider } from "./discover.ts";

/** A wallet inside the page, for the demo's published keys. It behaves like any other, but never asks. */
export function demoProvider(
  account: { address: string; privateKey: string },
  rpcUrl: string,
): Provider {
  const rpc = httpRpc(rpcUrl, { attempts: 4 });
  return {
    async request(call) {
      switch (call.method) {
        case "eth_accounts":
        case "eth_requestAccounts":
          return [account.address];
        case "personal_sign":
        case "eth_signTypedData_v4":
        case "eth_sendTransaction":
          return (await import("./demo-key.ts")).answerWithKey(account.privateKey, rpc, call);
        default:
          return rpc.request(call);
      }
    },
  };
}
