import { connectContracts, readerOf } from "../../server/client/contracts/bindings.ts";

/** The raw bindings behind a client, for tests that go round it. */
export function contractsOf({ deployment, rpc }) {
  return connectContracts(deployment, readerOf(rpc));
}
