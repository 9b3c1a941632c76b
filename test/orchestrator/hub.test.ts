import { expect } from "chai";
import { Wallet } from "ethers";
import fc from "fast-check";
import { once } from "node:events";
import { WebSocket } from "ws";
import { listenForDevices } from "../../server/service/devices/listen.ts";
import { oracleFor, workedExample } from "../support/communities.ts";
import { until } from "../support/devices.ts";
import { dial, failureOf } from "../support/hub.ts";

const BOOK = { day: 20_241, gate: "day-ahead" };

describe("the hub", () => {
  const wallet = Wallet.createRandom();
  let oracle;
  let hub;

  const listen = async (options) => (hub = await listenForDevices(oracle, { port: 0, ...options }));
  const handle = () => oracle.orchestrators(1, wallet.address);
  const statusOfDevice = () => hub.health()[0].status;
  async function connect(options) {
    const peer = await dial(hub.url, options);
    peer.send(await peer.proof(wallet, 1));
    expect(await peer.next()).to.eql({ type: "welcome" });
    return peer;
  }

  before(async () => {
    const members = { seller: { orchestrator: wallet.address } };
    ({ oracle } = await oracleFor(workedExample({ members })));
  });
  afterEach(() => hub.close());
  after(() => oracle.close());

  it("lists a named key as offline, then as connected, beside the hosted ones", async () => {
    await listen();
    expect(handle()).to.equal(undefined);
    expect(hub.awaited().map(({ id }) => id)).to.eql(["seller"]);
    const peer = await connect();
    const [device] = hub.health();
    expect(device).to.deep.include({ member: 1, id: "seller", key: wallet.address });
    expect(device).to.deep.include({ roles: ["orchestrator", "meter"], status: "connected" });
    const hosted = hub.health().filter(({ status }) => status === "hosted");
    expect([...new Set(hosted.map(({ id }) => id))]).to.eql(["small", "large"]);

    const joined = handle().joinNegotiation(BOOK);
    const { id, ...call } = await peer.next();
    expect(call).to.eql({ type: "call", method: "joinNegotiation", params: BOOK });
    peer.send({ type: "result", id, result: true });
    expect(await joined).to.equal(true);

    peer.socket.close();
    await until(() => statusOfDevice() === "offline");
    expect(handle()).to.equal(undefined);
  });

  const forgeries = {
    "a key that nobody named": (peer) => peer.proof(Wallet.createRandom(), 1),
    "another member's key": (peer) => peer.proof(wallet, 2),
    "a member who does not exist": (peer) => peer.proof(wallet, 99),
    "a proof for another chain": (peer) => peer.proof(wallet, 1, { chainId: 1 }),
    "a proof for another community": (peer) => peer.proof(wallet, 1, { address: wallet.address }),
    "a proof that was used before": async () => {
      const first = await dial(hub.url);
      const proof = await first.proof(wallet, 1);
      first.send(proof);
      expect(await first.next()).to.eql({ type: "welcome" });
      return proof;
    },
  };
  for (const [title, forge] of Object.entries(forgeries)) {
    it(`turns away ${title}`, async () => {
      await listen();
      const peer = await dial(hub.url);
      peer.send(await forge(peer));
      expect(await peer.closed).to.include({ code: 4001 });
      expect(peer.inbox).to.eql([]);
    });
  }

  it("refuses another version of the protocol, and another path", async () => {
    await listen();
    const statusOf = async (path, protocol) => {
      const socket = new WebSocket(`${hub.url}${path}`, protocol);
      return (await once(socket, "error"))[0].message;
    };
    expect(await statusOf("/api/orchestrators", "commonwatt.orchestrator.v2")).to.include("426");
    expect(await statusOf("/api/other", "commonwatt.orchestrator.v1")).to.include("404");
  });

  it("hangs up on anything that is not in the protocol", async () => {
    await listen();
    const typed = fc.record({
      type: fc.constantFrom("proof", "result", "refusal", "call"),
      id: fc.jsonValue(),
    });
    const texts = fc.oneof(fc.string(), fc.json(), fc.uint8Array(), typed.map(JSON.stringify));
    const hangsUp = fc.asyncProperty(texts, fc.boolean(), async (text, isLetIn) => {
      const peer = await (isLetIn ? connect() : dial(hub.url));
      peer.socket.send(text);
      expect(await peer.closed).to.include({ code: 1008 });
    });
    await fc.assert(hangsUp, { numRuns: 30 });
  });

  it("hangs up on a message past the size limit, and fails the open call", async () => {
    await listen();
    const peer = await connect();
    const failure = failureOf(handle().answer({ ...BOOK, question: 1 }));
    peer.send({ type: "result", id: 1, result: "x".repeat(256 * 1024) });
    expect(await peer.closed).to.include({ code: 1009 });
    expect((await failure).message).to.include("its connection ended");
  });

  it("keeps a device's reason to one line, and shows it in its health", async () => {
    await listen();
    const peer = await connect();
    const failure = failureOf(handle().order(BOOK));
    peer.send({ type: "refusal", id: 1, reason: "no\nerror: \u001bforged", revisionUsed: true });
    expect(await failure).to.include({ name: "RevisionUsed", message: "no error:  forged" });
    expect(hub.health()[0].lastFailure).to.include({ message: "no error:  forged" });
  });

  it("keeps the reason with which a device hangs up to one line", async () => {
    const reasons = [];
    await listen({ onDisconnect: (_, reason) => reasons.push(reason) });
    const peer = await connect();
    const failure = failureOf(handle().order(BOOK));
    peer.socket.close(1001, "gone\nerror: \u001bforged");
    expect((await failure).message).to.equal("its connection ended: gone error:  forged");
    await until(() => reasons.length > 0);
    expect(reasons).to.eql(["gone error:  forged"]);
  });

  it("does not ask a slow device again during its rest, even if it dials in anew", async () => {
    await listen({ timeoutMs: 20 });
    await connect();
    expect((await failureOf(handle().order(BOOK))).message).to.include("waiting for more than");
    const again = await connect();
    expect((await failureOf(handle().order(BOOK))).message).to.include("too slow");
    expect(statusOfDevice()).to.equal("resting");
    await hub.close();
    await again.closed;
    expect(again.inbox).to.eql([]);
    await listen();
  });

  it("asks again after the rest, and passes over the late reply", async () => {
    await listen({ timeoutMs: 20, restMs: 20 });
    const peer = await connect();
    await failureOf(handle().order(BOOK));
    peer.send({ type: "result", id: (await peer.next()).id, result: null });
    await until(() => statusOfDevice() === "connected");
    handle()
      .order(BOOK)
      .catch(() => undefined);
    expect(await peer.next()).to.include({ type: "call", id: 2 });
  });

  it("passes on one notice of readings in a burst, and only of days on the chain", async () => {
    const notices = [];
    await listen({ onReadings: (...told) => notices.push(told) });
    const peer = await connect();
    for (const day of [1, 2, 3]) peer.send({ type: "readings", days: [day] });
    peer.socket.close();
    await peer.closed;
    expect(notices).to.eql([[1, []]]);
  });

  it("drops a device whose heartbeat stops", async () => {
    const gone = Promise.withResolvers();
    await listen({ heartbeatMs: 500, onDisconnect: (...told) => gone.resolve(told) });
    const peer = await connect({ autoPong: false });
    expect(await gone.promise).to.eql([1, "no heartbeat"]);
    expect(statusOfDevice()).to.equal("offline");
    peer.socket.terminate();
  });

  it("lets a new connection take the place of the old", async () => {
    await listen();
    const old = await connect();
    await connect();
    expect(await old.closed).to.include({ code: 4002 });
    expect(statusOfDevice()).to.equal("connected");
  });

  it("shows the embedded chain for reading only", async () => {
    await listen();
    const post = async (body) => {
      const headers = { "content-type": "application/json" };
      return (await fetch(`${hub.url}/rpc`, { method: "POST", headers, body })).json();
    };
    const ask = (method) => post(JSON.stringify({ jsonrpc: "2.0", id: 7, method }));
    expect(await ask("eth_chainId")).to.eql({ jsonrpc: "2.0", id: 7, result: "0x7a69" });
    for (const method of ["evm_mine", "hardhat_setCode", "eth_sign", "eth_sendRawTransaction"]) {
      expect((await ask(method)).error.code, method).to.equal(-32601);
    }
    expect((await post("{")).error.code).to.equal(-32600);
  });
});
