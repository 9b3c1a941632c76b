import { expect } from "chai";
import {
  decryptKeystoreJsonSync,
  encryptKeystoreJsonSync,
  HDNodeWallet,
  id as hashText,
  recoverAddress,
} from "ethers";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { completeKeystores, openKeystores } from "../../server/network/keys/keystore-folder.ts";
import { createKeystore, openKeystore } from "../../server/network/keys/keystore.ts";
import { readPassword } from "../../server/network/keys/password.ts";
import { commonwatt } from "../support/cli.ts";
import { workedExample } from "../support/communities.ts";
import { PASSWORD, start, writeKeystore } from "../support/devices.ts";
import { failureOf } from "../support/hub.ts";
import { scratchFolder } from "../support/scratch.ts";

const LOCAL = { chainId: 31337, isLocal: true };
const ELSEWHERE = { chainId: 100, isLocal: false };
const SOMEONE = "0x000000000000000000000000000000000000dEaD";

function fileWith(content) {
  const file = join(scratchFolder(), "file");
  writeFileSync(file, content);
  return file;
}

describe("a folder of keystores", () => {
  const awkward = ["../outside", "Flat A", "flat a", "flat_a", "nul", ".", "é".repeat(200)];
  const members = [
    ...awkward.map((id) => ({ id })),
    { id: "own-wallet", address: SOMEONE },
    { id: "own-device", orchestrator: SOMEONE },
  ];
  const password = fileWith(PASSWORD);
  const folder = join(scratchFolder(), "keys");
  let made;

  before(async () => (made = await completeKeystores(folder, members, password)));

  it("has a key of its own for each role and member, and none that a member holds", async () => {
    const keyring = await openKeystores(folder, ELSEWHERE, password);
    expect(new Set(made.map(({ address }) => address)).size).to.equal(3 + 2 * awkward.length + 1);
    const digest = hashText("anything");
    for (const { role, member, address } of made) {
      const key = member === null ? keyring[role] : keyring[role](member);
      expect(recoverAddress(digest, key.sign(digest))).to.equal(address);
    }
    expect(keyring.wallet("own-wallet")).to.equal(undefined);
    expect(keyring.orchestrator("own-device")).to.equal(undefined);
  });

  it("keeps every file inside, for its owner alone, under a name that differs in more than case", () => {
    expect(new Set(made.map(({ file }) => file.toLowerCase())).size).to.equal(made.length);
    expect(readdirSync(join(folder, "wallets"))).to.have.length(awkward.length + 1);
    expect(statSync(folder).mode & 0o777).to.equal(0o700);
    for (const { file } of made) expect(statSync(file).mode & 0o777).to.equal(0o600);
  });

  it("writes the standard format, which ethers' own scrypt opens", () => {
    const text = readFileSync(made[0].file, "utf8");
    expect(decryptKeystoreJsonSync(text, PASSWORD).address).to.equal(made[0].address);
  });

  it("adds later keys under the same salt, never the same IV, and touches no other", async () => {
    const before = made.map(({ file }) => readFileSync(file, "utf8"));
    const all = await completeKeystores(folder, [...members, { id: "new" }], password);
    expect(all.filter(({ created }) => created).map(({ member }) => member)).to.eql(["new", "new"]);
    expect(made.map(({ file }) => readFileSync(file, "utf8"))).to.eql(before);
    const stored = all.map(({ file }) => JSON.parse(readFileSync(file, "utf8")).crypto);
    expect(new Set(stored.map(({ kdfparams }) => kdfparams.salt)).size).to.equal(1);
    expect(new Set(stored.map(({ cipherparams }) => cipherparams.iv)).size).to.equal(all.length);
  });

  it("neither opens nor grows under a wrong password", async () => {
    const wrong = fileWith("not the password");
    const attempts = [
      () => openKeystores(folder, LOCAL, wrong),
      () => completeKeystores(folder, [{ id: "stray" }], wrong),
    ];
    for (const attempt of attempts) {
      const error = await failureOf(attempt());
      expect(error).to.include({ name: "InputError" });
      expect(error.message).to.include("operator.json: the password is wrong");
    }
    expect(readdirSync(join(folder, "wallets"))).not.to.include("stray.json");
  });

  it("never replaces a key", async () => {
    const before = readFileSync(made[0].file, "utf8");
    await failureOf(createKeystore(made[0].file, PASSWORD));
    expect(readFileSync(made[0].file, "utf8")).to.equal(before);
  });

  it("takes a key that everyone knows only on a local network", async () => {
    const known = HDNodeWallet.fromPhrase(`${"test ".repeat(11)}junk`, "", "m/44'/60'/0'/0/3");
    const other = scratchFolder();
    mkdirSync(join(other, "wallets"));
    for (const name of ["operator", "oracle"]) writeKeystore(join(other, `${name}.json`));
    writeKeystore(join(other, "wallets", "home.json"), known);
    const keyring = await openKeystores(other, LOCAL, password);
    expect(keyring.wallet("home").address).to.equal(known.address);
    const error = await failureOf(openKeystores(other, ELSEWHERE, password));
    expect(error.message).to.include(`${known.address} is a development account`);
  });
});

describe("a keystore", () => {
  it("that is damaged, or is a bare key, is refused without being quoted", async () => {
    const file = fileWith("");
    const { privateKey } = writeKeystore(file);
    const good = JSON.parse(readFileSync(file, "utf8"));
    const withCrypto = (changes) =>
      JSON.stringify({ ...good, Crypto: { ...good.Crypto, ...changes } });
    const contents = [
      privateKey,
      "",
      JSON.stringify(good).slice(0, -20),
      withCrypto({ cipherparams: { iv: "0".repeat(32) } }),
      withCrypto({ kdfparams: { ...good.Crypto.kdfparams, n: 2 ** 40 } }),
    ];
    for (const content of contents) {
      writeFileSync(file, content);
      const { message } = await failureOf(openKeystore(file, PASSWORD));
      expect(message).to.equal(`${file}: this is not a version 3 keystore, or it is damaged`);
    }
  });
});

describe("a password file", () => {
  it("gives its first line, however an editor saved it", async () => {
    const saved = [
      " pässword ",
      " pässword \n",
      "\ufeff pässword \r\nmore",
      Buffer.from("\ufeff pässword \r\n", "utf16le"),
    ];
    for (const content of saved) {
      expect(await readPassword({ of: "keys", file: fileWith(content) })).to.equal(" pässword ");
    }
  });

  it("must hold eight characters for a new key", async () => {
    const error = await failureOf(
      readPassword({ of: "keys", file: fileWith("1234567\n"), isNew: true }),
    );
    expect(error.message).to.include("at least 8 characters");
  });
});

describe("commonwatt keys", () => {
  it("needs a password to make keys, and none to list them", async () => {
    const args = ["keys", join(scratchFolder(), "keys"), "--members", workedExample(), "--json"];
    const env = { ...process.env, COMMONWATT_PASSWORD: "" };
    const refused = await commonwatt(args, { env });
    expect(refused.status).to.equal(2);
    expect(refused.stderr).to.include("--password-file");

    const { keys } = JSON.parse((await start(args).ended).stdout);
    expect(keys).to.have.length(9);
    const listed = JSON.parse((await commonwatt(args, { env })).stdout).keys;
    expect(listed).to.eql(keys.map((key) => ({ ...key, created: false })));
  });
});

describe("a keystore from geth, which takes a password's bytes as they are", () => {
  const [composed, decomposed] = ["K\u00e4se\u00b2", "Ka\u0308se\u00b2"];

  it("opens whichever way a keyboard composes the accents, and with no other password", async () => {
    const { address, privateKey } = HDNodeWallet.createRandom();
    for (const used of [composed, decomposed]) {
      const options = { scrypt: { N: 16 } };
      const file = fileWith(
        encryptKeystoreJsonSync({ address, privateKey }, Buffer.from(used), options),
      );
      for (const typed of [composed, decomposed]) {
        expect((await openKeystore(file, typed)).address).to.equal(address);
      }
      const error = await openKeystore(file, "Kase2").catch((error) => error);
      expect(error.message).to.include("the password is wrong");
    }
  });
});
