import js from "@eslint/js";
import { defineConfig, includeIgnoreFile } from "eslint/config";
import globals from "globals";
import { fileURLToPath } from "node:url";
import typescript from "typescript-eslint";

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
  "workers",
  "community",
  "disk",
  "meters",
  "mechanisms",
  "core",
];

/** These also run in the browser. */
const PORTABLE = ["audit", "client", "mechanisms", "core"];

const layering = LAYERS.slice(1).map((layer, index) => {
  const above = LAYERS.slice(0, index + 1).join("|");
  const patterns = [{ regex: `^(\\.\\./)+(${above})/`, message: "Imports point down the layers." }];
  if (PORTABLE.includes(layer)) {
    patterns.push({ regex: "^node:", message: "This layer also runs in the browser." });
  }
  return {
    files: [`server/${layer}/**`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
});

export default defineConfig(
  includeIgnoreFile(fileURLToPath(new URL(".gitignore", import.meta.url))),
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      curly: ["error", "multi-line"],
      eqeqeq: "error",
      // With noUncheckedIndexedAccess, `!` marks each index that is in range by construction.
      "@typescript-eslint/no-non-null-assertion": "off",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{server,scripts,web}/**/*.{ts,tsx}"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/await-thenable": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
    },
  },
  {
    // Chai's property assertions are expressions.
    files: ["test/**"],
    languageOptions: { globals: globals.mocha },
    rules: { "@typescript-eslint/no-unused-expressions": "off" },
  },
  layering,
);
