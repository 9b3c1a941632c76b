import { getCreateAddress, id, keccak256, toBeHex, Wallet } from "ethers";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { openEmbeddedChain } from "../../server/network/embedded/embedded-chain.ts";
import { toQuantity } from "../../server/network/rpc.ts";
import { scratchFolder } from "./scratch.ts";

const RELEASED = join(import.meta.dirname, "../formats/v1/state/chain.journal");

export const ask = (chain, method, ...params) => chain.rpc.request({ method, params });

/** Opens a chain for as long as `use` takes. */
export async function withChain(options, use = () => undefined) {
  const chain = await openEmbeddedChain(options);
  try {
    return await use(chain);
  } finally {
    await chain.close();
  }
}

/** Hardhat's own answers: nothing of a checkpoint's code runs. */
export const replayed = (journal, use) =>
  withChain({ journal, readOnly: true, trustCheckpoint: false }, use);

export function filesIn(folder = scratchFolder()) {
  return {
    folder,
    journal: join(folder, "chain.journal"),
    checkpoint: join(folder, "cache/chain.checkpoint"),
    archive: join(folder, "cache/chain.blocks"),
  };
}

export function releasedJournal() {
  const files = filesIn();
  copyFileSync(RELEASED, files.journal);
  return files;
}

/** Every block, transaction, receipt and log. */
export async function historyOf(chain) {
  const history = [await ask(chain, "eth_getLogs", { fromBlock: "earliest" })];
  for (let number = Number(await ask(chain, "eth_blockNumber")); number >= 0; number--) {
    const block = await ask(chain, "eth_getBlockByNumber", toQuantity(number), false);
    history.push(block, await ask(chain, "eth_getBlockByHash", block.hash, true));
    for (const hash of block.transactions) {
      history.push(await ask(chain, "eth_getTransactionByHash", hash));
      history.push(await ask(chain, "eth_getTransactionReceipt", hash));
    }
  }
  return history;
}

/** The first block whose state is kept: that of the checkpoint that the chain was opened from. */
export const firstStateOf = (chain) =>
  ask(chain, "eth_getCode", NOTEPAD, "0x0").then(
    () => 0,
    ({ message }) => Number(/no longer kept: ask for block (\d+)/.exec(message)[1]),
  );

const wallet = new Wallet(id("notepad"));

/** A contract that emits a log, and stores each pair of words that it is sent as slot and value. */
export const NOTEPAD = getCreateAddress({ from: wallet.address, nonce: 0 });
const DEPLOY_NOTEPAD =
  "0x601e8060095f395ff3" + "5f5b80361460165780602001358135556040016001565b5f355f5fa10000";

/** The first call deploys the notepad, and writes nothing. */
export async function write(chain, pairs = [], footprint = undefined) {
  const nonce = Number(await ask(chain, "eth_getTransactionCount", wallet.address, "latest"));
  const words = pairs.flat().map((word) => toBeHex(word, 32).slice(2));
  const call = nonce ? { to: NOTEPAD, data: `0x${words.join("")}` } : { data: DEPLOY_NOTEPAD };
  const fees = { type: 0, gasPrice: 0, gasLimit: 16_000_000 };
  const signed = await wallet.signTransaction({ ...call, ...fees, nonce, chainId: chain.chainId });
  if (footprint) chain.announce(keccak256(signed), footprint);
  return ask(chain, "eth_sendRawTransaction", signed);
}

export const read = async (chain, slot, block = "latest") =>
  Number(await ask(chain, "eth_getStorageAt", NOTEPAD, toQuantity(slot), block));
