import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { InputError, messageOf } from "../../core/errors.ts";

const VARIABLE = "COMMONWATT_PASSWORD";
const MIN_LENGTH = 8;

interface PasswordRequest {
  /** What it protects, for the prompt. */
  of: string;
  file?: string | undefined;
  /** A new password must be long enough, and is typed twice. */
  isNew?: boolean;
}

/**
 * From a file's first line, else from the environment, else from the terminal. Never from an
 * argument, which every user of the machine can see.
 */
export async function readPassword(request: PasswordRequest): Promise<string> {
  const { file, isNew } = request;
  const password =
    file === undefined ? process.env[VARIABLE] || (await prompt(request)) : firstLineOf(file);
  if (isNew && [...password].length < MIN_LENGTH) {
    const place = file === undefined ? undefined : { file, line: 1 };
    throw new InputError(`a new password needs at least ${MIN_LENGTH} characters`, place);
  }
  return password;
}

function firstLineOf(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new InputError(`cannot read the password: ${messageOf(error)}`, { file });
  }
  // Windows PowerShell writes UTF-16.
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).split(/[\r\n]/)[0]!;
  } catch {
    throw new InputError("the password is not UTF-8 text", { file, line: 1 });
  }
}

async function prompt({ of, isNew }: PasswordRequest): Promise<string> {
  if (!process.stdin.isTTY) {
    throw new InputError(
      `${of} needs a password: pass --password-file, set ${VARIABLE}, or use a terminal`,
    );
  }
  const noEcho = new Writable({ write: (_chunk, _encoding, done) => done() });
  const input = createInterface({
    input: process.stdin,
    output: noEcho,
    terminal: true,
    historySize: 0,
  });
  const lines = input[Symbol.asyncIterator]();
  const ask = async (question: string): Promise<string> => {
    process.stderr.write(question);
    const line = await lines.next();
    process.stderr.write("\n");
    if (line.done) throw new InputError("no password was given");
    return line.value;
  };
  try {
    const password = await ask(`${isNew ? "Choose a password" : "Password"} for ${of}: `);
    if (!isNew || password === (await ask("The same again: "))) return password;
    throw new InputError("the two passwords differ");
  } finally {
    input.close();
  }
}
