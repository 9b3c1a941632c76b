/** The ESLint rule that keeps EIP-712 in the client. `.dependency-cruiser.js` sees only whole files. */
export const typedDataInClient = {
  files: ["{server,scripts,web}/**/*.{ts,tsx}"],
  ignores: ["server/client/**"],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: "^ethers(/|$)",
            importNames: ["TypedDataEncoder", "verifyTypedData"],
            message: "Only the client encodes typed data. Take the message from client.messages.",
          },
        ],
      },
    ],
  },
};
