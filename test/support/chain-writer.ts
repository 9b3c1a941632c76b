// A process that writes the numbers up to the second argument into the notepad of the first, a
// journal, each in a block and a checkpoint of its own. It prints each that is acknowledged.
import { ask, withChain, write } from "./embedded.ts";

const [journal, last] = process.argv.slice(2);
await withChain({ journal, checkpointEvery: 1 }, async (chain) => {
  const head = Number(await ask(chain, "eth_blockNumber"));
  for (let block = head + 1; block <= Number(last); block++) {
    await write(chain, [[block, block]]);
    console.log(block);
  }
});
