// Importing this has ethers hash in WebAssembly. Its own Keccak is most of the cost of a large book.
import { keccak256 } from "ethers";
import { createKeccak } from "hash-wasm";

const hasher = await createKeccak(256);
keccak256.register((data) => hasher.init().update(data).digest("binary"));
