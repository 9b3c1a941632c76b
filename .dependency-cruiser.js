// What may import what. The rules see resolved paths, and take in dynamic and type-only imports.

/** The folders of `server/`, top first. A folder imports only from those after it. */
const LAYERS = [
  "cli",
  "http",
  "service",
  "reports",
  "studies",
  "oracle",
  "members",
  "orchestrator",
  "audit",
  "state",
  "client",
  "network",
  "disk",
  "workers",
  "community",
  "meters",
  "mechanisms",
  "core",
];

/** These also run in the browser. */
const PORTABLE = ["audit", "client", "mechanisms", "core"];

/** What the app may take from `server/`, beside the API's types. */
const OPEN_TO_APP = ["client", "audit", "core"];

const API = "^server/http/api/";
const LIBRARY = "^server/index\\.ts$";

const inside = (folders) => `^server/(${folders.join("|")})/`;

const rules = [
  ...LAYERS.slice(1).map((layer, index) => ({
    name: "layers",
    comment: "Imports point down the layers.",
    from: { path: inside([layer]) },
    to: { path: inside(LAYERS.slice(0, index + 1)) },
  })),
  {
    name: "layers",
    comment: "The server stands below its library entry, the app, the scripts and the tests.",
    from: { path: "^server/" },
    to: { path: [LIBRARY, "^(web|scripts|test)/"] },
  },
  {
    name: "unlisted-layer",
    comment: "A new folder of server/ needs its place in LAYERS.",
    from: {},
    to: { path: "^server/[^/]+/", pathNot: inside(LAYERS) },
  },
  {
    name: "one-door",
    comment: "Only the client knows the contracts' bindings and encodings.",
    from: { pathNot: [inside(["client"]), LIBRARY] },
    to: { path: inside(["client/contracts"]) },
  },
  {
    name: "app",
    comment: "The app takes only the client, the audit, core and the API's types.",
    from: { path: "^web/" },
    to: { path: "^server/", pathNot: [inside(OPEN_TO_APP), API] },
  },
  {
    name: "app",
    comment: "From the API, the app takes types alone.",
    from: { path: "^web/" },
    to: { path: API, dependencyTypesNot: ["type-only"] },
  },
  {
    name: "independent-audit",
    comment: "The audit checks the oracle, so it produces nothing that the oracle uses.",
    from: { path: inside(["oracle"]) },
    to: { path: inside(["audit"]) },
  },
  {
    name: "portable",
    comment: "This also runs in the browser, where Node's modules are missing.",
    from: { path: [inside(PORTABLE), "^web/"] },
    to: { dependencyTypes: ["core"] },
  },
  {
    name: "no-cycles",
    comment: "Move what both files need into a third, or join them.",
    from: {},
    to: { circular: true },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: ["node_modules", "^server/client/contracts/generated/"] },
    skipAnalysisNotInRules: true,
  },
};
