import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { CommonwattError } from "../../core/errors.ts";
import type { AuctionEngine } from "../../mechanisms/markets/auction/engine.ts";
import { openCore } from "./driver.ts";
import type { CoreParameters } from "./tools.ts";
import type { Transport } from "./transport.ts";
import { buildSimulator } from "./verilator-build.ts";

/** A transport to a simulated core, with the means to treat that core roughly. */
interface VerilatorTransport extends Transport {
  /** Pulls the reset line for one cycle. */
  reset(): Promise<void>;
  /** Sets the chance that each bus channel holds back in a cycle. */
  setStalls(percent: number): Promise<void>;
  /** Sets which bytes of a word the later writes carry. */
  setStrobes(bits: number): Promise<void>;
  close(): Promise<void>;
}

/** Starts the simulator of hardware/sim, and speaks its line protocol. */
export async function openVerilatorTransport(
  parameters: CoreParameters = {},
): Promise<VerilatorTransport> {
  const simulator = spawn(await buildSimulator(parameters));
  let complaint = "";
  simulator.stderr.on("data", (text: Buffer) => (complaint += text.toString()));
  simulator.on("error", (error) => (complaint += error.message));
  // A write to a simulator that has ended shows as the lack of an answer.
  simulator.stdin.on("error", () => undefined);
  const ended = new Promise<void>((resolve) => simulator.once("close", () => resolve()));
  const answers = createInterface({ input: simulator.stdout })[Symbol.asyncIterator]();

  async function ask(command: string, numbers: readonly number[] = []): Promise<number[]> {
    simulator.stdin.write(`${command} ${numbers.join(" ")}\n`);
    const answer = await answers.next();
    if (answer.done) {
      await ended;
      const cause = complaint.trim() || simulator.signalCode || "it was closed";
      throw new CommonwattError(`The simulated auction core has stopped: ${cause}.`);
    }
    const [verdict, ...rest] = answer.value.split(" ");
    const words = rest.map(Number);
    if (verdict === "ok") return words;
    const address = words[0]!.toString(16).padStart(4, "0");
    throw new CommonwattError(`The auction core refused to ${command} address 0x${address}.`);
  }

  async function tell(command: string, numbers?: readonly number[]): Promise<void> {
    await ask(command, numbers);
  }

  return {
    write: (writes) => tell("write", writes.flat()),
    read: (addresses) => ask("read", addresses),
    idle: (cycles) => tell("idle", [cycles]),
    reset: () => tell("reset"),
    setStalls: (percent) => tell("stalls", [percent]),
    setStrobes: (bits) => tell("strobes", [bits]),
    close() {
      simulator.stdin.end();
      return ended;
    },
  };
}

/** The Verilog core, simulated in a process of its own. The first call compiles the simulator. */
export async function openVerilatorEngine(): Promise<AuctionEngine & { close(): Promise<void> }> {
  const transport = await openVerilatorTransport();
  try {
    return { ...(await openCore(transport)), close: transport.close };
  } catch (error) {
    await transport.close();
    throw error;
  }
}
