import { CommonwattError, InputError } from "../../core/errors.ts";
import { Queue } from "../../core/queue.ts";
import type { AuctionInput, AuctionOutput } from "../../mechanisms/markets/auction/auction.ts";
import type { AuctionEngine } from "../../mechanisms/markets/auction/engine.ts";
import { checkInput } from "../../mechanisms/markets/auction/engine.ts";
import {
  CORE_IDENTITY,
  decodeCapacity,
  decodeSales,
  encodeInput,
  REGISTER,
  saleAddresses,
  STATUS,
} from "./registers.ts";
import type { Capacity } from "./registers.ts";
import type { Transport } from "./transport.ts";

const POLL_CYCLES = 2000;

/** Several times the longest auction of the largest core with a single lane. */
const TIMEOUT_CYCLES = 2_000_000;

/** The auction core at the far end of a transport, as an engine. Calls to `run` take turns. */
export async function openCore(transport: Transport): Promise<AuctionEngine> {
  const [identity] = await transport.read([REGISTER.identity]);
  if (identity !== CORE_IDENTITY) {
    const found = identity!.toString(16);
    throw new CommonwattError(
      `No auction core of this version answers: its identity is 0x${found}.`,
    );
  }
  const [capacityWord] = await transport.read([REGISTER.capacity]);
  const capacity = decodeCapacity(capacityWord!);

  const queue = new Queue();
  return {
    async run(input) {
      checkInput(input);
      checkCapacity(input, capacity);
      return queue.add(() => runOnCore(transport, input));
    },
  };
}

function checkCapacity(input: AuctionInput, capacity: Capacity): void {
  for (const what of ["lots", "bidders"] as const) {
    if (input[what].length > capacity[what]) {
      throw new InputError(`this core holds ${capacity[what]} ${what}, not ${input[what].length}`);
    }
  }
}

async function runOnCore(transport: Transport, input: AuctionInput): Promise<AuctionOutput> {
  // A driver that crashed may have left an auction running.
  await statusOnceStill(transport);
  await transport.write(encodeInput(input));
  await transport.write([[REGISTER.start, 1]]);
  requireDone(await statusOnceStill(transport));
  const sales = decodeSales(await transport.read(saleAddresses(input.lots.length)));
  const [rounds, status] = await transport.read([REGISTER.roundsPlayed, REGISTER.status]);
  requireDone(status!);
  return { sales, rounds: rounds! };
}

async function statusOnceStill(transport: Transport): Promise<number> {
  for (let waited = 0; waited <= TIMEOUT_CYCLES; waited += POLL_CYCLES) {
    const [status] = await transport.read([REGISTER.status]);
    if (status !== STATUS.busy) return status!;
    await transport.idle(POLL_CYCLES);
  }
  throw new CommonwattError(`The auction core is still busy after ${TIMEOUT_CYCLES} cycles.`);
}

function requireDone(status: number): void {
  if (status !== STATUS.done) {
    throw new CommonwattError("The auction core was reset during the auction.");
  }
}
