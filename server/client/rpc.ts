// What the client's callers need beside it: an endpoint to give it, and a way to send its calls.
export type { Call } from "../network/call.ts";
export { sendAndFollow } from "../network/follow.ts";
export {
  blockAt,
  httpRpc,
  requestNumber,
  RpcUnreachable,
  sleep,
  toQuantity,
} from "../network/rpc.ts";
export type { Rpc } from "../network/rpc.ts";
export { steady } from "../network/steady.ts";
