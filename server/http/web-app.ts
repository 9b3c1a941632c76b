import express from "express";
import type { Router } from "express";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../package-root.ts";

const BUILT_APP = join(PACKAGE_ROOT, "dist", "web");

const NOT_BUILT = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Commonwatt</title>
<h1>The web app is not built</h1>
<p>The service is running. To build the app, run <code>npm run build</code> in the checkout, then reload this page.</p>
<p>Meanwhile, there are the service's <a href="/api/health">health</a> and its <a href="/api/openapi.json">API</a>.</p>
</html>
`;

/** Vite puts a hash of each asset's content in its name, so a browser may keep those for good. */
export function webApp(folder = BUILT_APP): Router {
  return express
    .Router()
    .use("/assets", express.static(join(folder, "assets"), { immutable: true, maxAge: "1y" }))
    .use(express.static(folder))
    .get("/", (_request, response) => void response.type("html").send(NOT_BUILT));
}
