import { basename, dirname, resolve } from "node:path";

const parent = resolve(import.meta.dirname, "..");

/** The folder that holds `package.json`, in a checkout and in an installed package. */
export const PACKAGE_ROOT: string = basename(parent) === "dist" ? dirname(parent) : parent;
