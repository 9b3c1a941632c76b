import { z } from "zod";
import { ACCESS } from "./api/route.ts";
import type { Route } from "./api/route.ts";
import { update } from "./api/service.ts";
import { failure } from "./api/values.ts";
import { portablePattern } from "./portable-pattern.ts";

type Json = Record<string, unknown>;

/** Changes only when a route that was described before no longer works as it did. */
const API_VERSION = "1";

/** One pattern that a validator cannot read spoils the whole document. The service checks it anyway. */
function withPortablePatterns(key: string, value: unknown): unknown {
  return key === "pattern" && typeof value === "string" ? portablePattern(value) : value;
}

/** The OpenAPI 3.1 description of these routes. */
export function describeApi(routes: readonly [string, Route][], cookie: string): Json {
  const schemas: Json = {};

  /** Named schemas move to the document's components. */
  const toSchema = (schema: z.ZodType, io: "input" | "output"): Json => {
    // Wrapped, so that a named schema is referred to even where it is the whole of a body.
    const text = JSON.stringify(
      z.toJSONSchema(z.object({ value: schema }), { io }),
      withPortablePatterns,
    );
    const { properties, $defs } = JSON.parse(
      text.replaceAll("#/$defs/", "#/components/schemas/"),
    ) as { properties: { value: Json }; $defs?: Json };
    Object.assign(schemas, $defs);
    return properties.value;
  };
  const json = (schema: z.ZodType, io: "input" | "output"): Json => ({
    "application/json": { schema: toSchema(schema, io) },
  });
  const parameters = (place: "path" | "query", object?: z.ZodObject): Json[] =>
    Object.entries<z.ZodType>(object?.shape ?? {}).map(([name, schema]) => ({
      name,
      in: place,
      required: !schema.safeParse(undefined).success,
      schema: toSchema(schema, "input"),
    }));

  const paths: Record<string, Json> = {};
  for (const [name, route] of routes) {
    const { body, response, media = [] } = route;
    const content = {
      ...Object.fromEntries(media.map((type) => [type, {}])),
      ...(response && json(response, "output")),
    };
    (paths[route.path] ??= {})[route.method.toLowerCase()] = {
      operationId: name,
      summary: route.summary,
      description: `Who may call it: ${ACCESS[route.access]}.`,
      security: route.access === "public" ? [] : [{ session: [] }],
      parameters: [...parameters("path", route.params), ...parameters("query", route.query)],
      requestBody: body && {
        required: true,
        content: body === "file" ? { "application/octet-stream": {} } : json(body, "input"),
      },
      responses: {
        200: { description: route.creates ? "Nothing new was made" : "Done", content },
        ...(route.creates && { 201: { description: "Made", content } }),
        default: { description: "Refused or failed", content: json(failure, "output") },
      },
    };
  }
  // No route's JSON refers to the data of an event.
  toSchema(update, "output");
  return {
    openapi: "3.1.0",
    info: { title: "Commonwatt", version: API_VERSION },
    servers: [{ url: "/" }],
    paths,
    components: {
      schemas,
      securitySchemes: { session: { type: "apiKey", in: "cookie", name: cookie } },
    },
  };
}
