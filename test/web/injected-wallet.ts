// A wallet as an extension would inject it. Its key stays out here, and it shares no code with the app.
import { getBytes, id, JsonRpcProvider, Wallet } from "ethers";

const MAINNET = "0x1";
const PROMPTS = [
  "eth_requestAccounts",
  "wallet_addEthereumChain",
  "personal_sign",
  "eth_signTypedData_v4",
  "eth_sendTransaction",
];

const refusal = (code, message) => Object.assign(new Error(message), { code });

/** Runs in the page. */
function announce() {
  const listeners = new Map();
  const provider = {
    async request(call) {
      const { result, error } = await window.askWallet(call);
      if (error) throw error;
      return result;
    },
    on: (event, listener) => listeners.set(event, listener),
    removeListener: (event) => listeners.delete(event),
  };
  window.walletEvent = (event, value) => listeners.get(event)?.(value);
  const icon = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>";
  const info = { uuid: crypto.randomUUID(), name: "Test wallet", rdns: "test.wallet", icon };
  addEventListener("eip6963:requestProvider", () => {
    dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail: { info, provider } }));
  });
}

/** It starts on Ethereum's main network, and knows no other. */
export class InjectedWallet {
  chainId = MAINNET;
  /** The owner says no to the next prompt. */
  declinesNext = false;
  /** Each EIP-712 message that it has signed. */
  signed = [];
  /** Each request that its owner had to answer. */
  prompts = [];
  #networks = new Map();
  #isShared = false;
  #key;
  #page;

  /** Takes a `Wallet`, or any text to make one from. */
  constructor(seed) {
    this.#key = typeof seed === "string" ? new Wallet(id(seed)) : seed;
    this.address = this.#key.address;
  }

  async install(page) {
    this.#page = page;
    await page.exposeFunction("askWallet", (call) =>
      this.#answer(call).then(
        (result) => ({ result }),
        ({ code, message, data }) => ({ error: { code, message, data } }),
      ),
    );
    await page.addInitScript(announce);
  }

  async moveTo(chainId = MAINNET) {
    this.chainId = chainId;
    await this.#page.evaluate((to) => window.walletEvent("chainChanged", to), chainId);
    return null;
  }

  async #answer({ method, params = [] }) {
    if (PROMPTS.includes(method)) this.prompts.push(method);
    if (PROMPTS.includes(method) && this.declinesNext) {
      this.declinesNext = false;
      throw refusal(4001, "User rejected the request.");
    }
    const [first, second] = params;
    switch (method) {
      case "eth_requestAccounts":
        this.#isShared = true;
        return [this.address];
      case "eth_accounts":
        return this.#isShared ? [this.address] : [];
      case "eth_chainId":
        return this.chainId;
      case "wallet_addEthereumChain":
        this.#networks.set(first.chainId, first.rpcUrls[0]);
        return null;
      case "wallet_switchEthereumChain":
        if (!this.#networks.has(first.chainId)) throw refusal(4902, "Unrecognized chain ID.");
        return this.moveTo(first.chainId);
      case "personal_sign":
        return this.#key.signMessage(getBytes(first));
      case "eth_signTypedData_v4":
        return this.#signTyped(JSON.parse(second));
      case "eth_sendTransaction":
        return this.#send(first);
      default:
        return this.#forward(method, params);
    }
  }

  #signTyped({ domain, types: { EIP712Domain, ...types }, message }) {
    if (Number(domain.chainId) !== Number(this.chainId)) {
      throw refusal(-32603, "The provided chainId must match the active chainId.");
    }
    this.signed.push(message);
    return this.#key.signTypedData(domain, types, message);
  }

  async #send(transaction) {
    const node = new JsonRpcProvider(this.#networks.get(this.chainId), Number(this.chainId), {
      staticNetwork: true,
    });
    try {
      return (await this.#key.connect(node).sendTransaction(transaction)).hash;
    } finally {
      node.destroy();
    }
  }

  async #forward(method, params) {
    if (!this.#networks.has(this.chainId)) throw refusal(4901, "Not connected to this chain.");
    const response = await fetch(this.#networks.get(this.chainId), {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
    });
    const { result, error } = await response.json();
    if (error) throw error;
    return result;
  }
}
