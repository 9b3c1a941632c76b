export const typedDataInClient: import("eslint").Linter.Config;
