import { httpRpc, toQuantity } from "../../server/client/rpc.ts";
import type { Provider } from "./discover.ts";

export interface PageAccount {
  address: string;
  chainId: number;
  /** Called only when something is to be signed. */
  privateKey(): Promise<string>;
}

/** A wallet inside the page, for a passkey's key or a demo's. It behaves like any other, but never asks. */
export function pageProvider(account: PageAccount, rpcUrl: string): Provider {
  const rpc = httpRpc(rpcUrl, { attempts: 4 });
  return {
    async request(call) {
      switch (call.method) {
        case "eth_accounts":
        case "eth_requestAccounts":
          return [account.address];
        case "eth_chainId":
          return toQuantity(account.chainId);
        case "personal_sign":
        case "eth_signTypedData_v4":
        case "eth_sendTransaction": {
          const privateKey = await account.privateKey();
          return (await import("./key-answers.ts")).answerWithKey(privateKey, rpc, call);
        }
        default:
          return rpc.request(call);
      }
    },
  };
}
