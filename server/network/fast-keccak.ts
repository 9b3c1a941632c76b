// Importing this has ethers hash in WebAssembly. Its own Keccak is most of the cost of a large book.
import { createKeccak } from "hash-wasm";
import { useHasher } from "./hashing.ts";

const hasher = await createKeccak(256);
useHasher((data) => hasher.init().update(data).digest("binary"));
