import { execFileSync, spawn } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { delimiter, join } from "node:path";
import { connectAsync } from "mqtt";
import { freePort, printed, stop } from "./nodes.ts";
import { scratchFolder } from "./scratch.ts";

/** Debian puts it in /usr/sbin, which is not on every user's path. */
const MOSQUITTO = [...process.env.PATH.split(delimiter), "/usr/sbin"]
  .map((folder) => join(folder, "mosquitto"))
  .find(existsSync);

export function describeWithBroker(title, tests) {
  if (MOSQUITTO) describe(title, tests);
  else describe.skip(`${title} (skipped: Mosquitto is not installed)`, tests);
}

/** A broker of the test's own, on a free port of loopback, that takes only TLS and a password. */
export async function startBroker() {
  const folder = scratchFolder();
  const [caFile, keyFile, users, settings] = ["ca.pem", "key.pem", "users", "mosquitto.conf"].map(
    (name) => join(folder, name),
  );
  const [username, password] = ["home", "the broker's password"];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker";
  const more = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", keyFile, "-out", caFile];
  execFileSync("openssl", [...request.split(" "), ...more], { stdio: "ignore" });
  execFileSync("mosquitto_passwd", ["-c", "-b", users, username, password], { stdio: "ignore" });
  const port = await freePort();
  writeFileSync(
    settings,
    `user ${userInfo().username}\nset_tcp_nodelay true\npassword_file ${users}
listener ${port} 127.0.0.1\ncertfile ${caFile}\nkeyfile ${keyFile}\n`,
  );

  let child;
  const url = `mqtts://127.0.0.1:${port}`;
  const broker = {
    ...{ url, caFile, username, password },
    async start() {
      child = spawn(MOSQUITTO, ["-c", settings]);
      await printed(child, /running/);
    },
    kill: () => stop(child, "SIGKILL"),
    async connect() {
      const options = { username, password, ca: readFileSync(caFile), reconnectPeriod: 0 };
      const client = await connectAsync(url, { ...options, keepalive: 0 });
      client.stream.setNoDelay(true);
      return client.on("error", () => undefined);
    },
  };
  await broker.start();
  return broker;
}
