// Sign-In with Ethereum (EIP-4361). Nonces and sessions live in memory, so a restart ends them all.
import { hashMessage } from "ethers";
import type { Request, Response } from "express";
import { randomBytes } from "node:crypto";
import { SiweMessage } from "siwe";
import type { CommunityClient } from "../client/client.ts";
import { cookieOptions, cookiesOf } from "./cookies.ts";
import { ExpiringMap } from "./expiring-map.ts";
import { Refused } from "./failures.ts";
import { originOf } from "./guards.ts";
import type { Site } from "./guards.ts";
import { isSignedBy } from "./wallet-signature.ts";

const NONCE_MS = 10 * 60_000;
const SESSION_MS = 12 * 3_600_000;
const CAPACITY = 50_000;

const STATEMENT = "Sign in to Commonwatt to see your own data. This moves no money.";

const randomHex = (bytes: number): string => randomBytes(bytes).toString("hex");

export class Sessions {
  /** Cookies are shared between a host's ports, so each community has a name of its own. */
  readonly cookie: string;
  /** The address that each nonce was given to. */
  readonly #nonces = new ExpiringMap<string>(CAPACITY, NONCE_MS);
  /** The address behind each token. */
  readonly #sessions = new ExpiringMap<string>(CAPACITY, SESSION_MS);
  readonly #client: CommunityClient;
  readonly #site: Site;

  constructor(client: CommunityClient, site: Site) {
    this.cookie = `commonwatt-${client.deployment.address.slice(2, 10).toLowerCase()}`;
    this.#client = client;
    this.#site = site;
  }

  challenge(request: Request, address: string): { nonce: string; message: string } {
    const nonce = randomHex(16);
    const uri = originOf(this.#site, request);
    const message = new SiweMessage({
      domain: new URL(uri).host,
      address,
      statement: STATEMENT,
      uri,
      version: "1",
      chainId: this.#client.deployment.chainId,
      nonce,
      issuedAt: new Date().toISOString(),
    });
    this.#nonces.set(nonce, address);
    return { nonce, message: message.prepareMessage() };
  }

  /** Gives the address that has signed in. A nonce is used up by the first try, right or wrong. */
  async signIn(
    request: Request,
    response: Response,
    text: string,
    signature: string,
  ): Promise<string> {
    const message = parse(text);
    const { address, expirationTime, notBefore } = message;
    const site = new URL(originOf(this.#site, request));
    const expiresAt = expirationTime ? Date.parse(expirationTime) : Infinity;
    const refuse = (cause: string): never => {
      throw new Refused("unauthenticated", cause);
    };
    if (this.#nonces.take(message.nonce) !== address) {
      refuse("this sign-in was used already, or has lapsed. Ask for a new one");
    }
    if (message.domain !== site.host || URL.parse(message.uri)?.origin !== site.origin) {
      refuse(`this sign-in is for another site than ${site.origin}`);
    }
    if (message.chainId !== this.#client.deployment.chainId) {
      refuse("this sign-in is for another chain");
    }
    if (!(Date.now() < expiresAt) || Date.now() < Date.parse(notBefore ?? "")) {
      refuse("this sign-in is not valid at this time");
    }
    if (!(await isSignedBy(this.#client.rpc, address, hashMessage(text), signature))) {
      refuse("that wallet did not sign this message");
    }

    this.#open(request, response, address, expiresAt);
    return address;
  }

  /**
   * Spares a second signature to a wallet that has just signed its way into the community. That one
   * names no site, so another site could have asked for it, and it opens no overseer's session.
   */
  openForNewcomer(
    request: Request,
    response: Response,
    address: string,
    auditors: readonly string[],
  ): void {
    if (address === this.#client.history.operator || auditors.includes(address)) return;
    this.#open(request, response, address, Infinity);
  }

  signOut(request: Request, response: Response): void {
    this.#sessions.take(this.#tokenOf(request));
    response.clearCookie(this.cookie, cookieOptions(this.#site));
  }

  addressOf(request: Request): string | undefined {
    return this.#sessions.get(this.#tokenOf(request));
  }

  #open(request: Request, response: Response, address: string, expiresAt: number): void {
    const token = randomHex(32);
    this.#sessions.take(this.#tokenOf(request));
    this.#sessions.set(token, address, expiresAt);
    response.cookie(this.cookie, token, { ...cookieOptions(this.#site), maxAge: SESSION_MS });
  }

  #tokenOf(request: Request): string {
    return cookiesOf(request).find(([name]) => name === this.cookie)?.[1] ?? "";
  }
}

function parse(text: string): SiweMessage {
  try {
    return new SiweMessage(text);
  } catch {
    throw new Refused("bad-request", "the message is not a sign-in as EIP-4361 lays it out");
  }
}
