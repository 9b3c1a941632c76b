import { expect } from "chai";
import { once } from "node:events";
import { createServer } from "node:http";
import { httpRpc, RangeTooSlow, RpcUnreachable } from "../../server/network/rpc.ts";

describe("an RPC endpoint", () => {
  let answer, host;
  const server = createServer((request, response) => answer && response.end(answer(request)));
  before(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    host = `127.0.0.1:${server.address().port}`;
  });
  after(() => server.close().closeAllConnections());
  const ask = (url) => httpRpc(url, { attempts: 1 }).request({ method: "eth_chainId" });

  it("gets the URL's password as basic authentication", async () => {
    answer = ({ headers }) => JSON.stringify({ id: 1, result: headers.authorization });
    // The example of RFC 7617.
    expect(await ask(`http://Aladdin:open%20sesame@${host}`)).to.equal(
      "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==",
    );
  });

  it("that never answers for a range of logs is not asked for the same again", async () => {
    answer = undefined;
    const params = [{ fromBlock: "0x1", toBlock: "0x9" }];
    const rpc = httpRpc(`http://${host}`, { timeoutMs: 20 });
    const error = await rpc.request({ method: "eth_getLogs", params }).catch((error) => error);
    expect(error).to.be.instanceOf(RangeTooSlow);
  });

  it("that speaks something else is named, without the secrets in its URL", async () => {
    for (const body of ["<html>", "", "null", '{"id":1}']) {
      answer = () => body;
      const error = await ask(`http://user:secret@${host}/secret`).catch((error) => error);
      expect(error).to.be.instanceOf(RpcUnreachable);
      expect(error.message).to.include(host).and.include("not JSON-RPC").and.not.include("secret");
    }
  });
});
