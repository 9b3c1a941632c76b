import { readdir, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Community } from "../core/community.ts";

/** Price series and weather, which a community does not list, but which mostly lie beside its file. */
const TABLE = /\.(csv|tsv|txt|xlsx|xml)$/i;

/** Changes when the community file, a meter file or report that it names, or a table in its folder does. */
export async function fingerprintOf({ file, members, reports }: Community): Promise<string> {
  const folder = dirname(file);
  const tables = (await readdir(folder)).filter((name) => TABLE.test(name)).sort();
  const paths = [
    file,
    ...tables.map((name) => join(folder, name)),
    ...members.flatMap(({ meterFiles, priceFiles = [] }) => [...meterFiles, ...priceFiles]),
    ...(reports?.paths ?? []),
  ];
  const marks = paths.map((path) =>
    stat(path).then(
      ({ size, mtimeMs }) => `${path} ${size} ${mtimeMs}`,
      () => path,
    ),
  );
  return (await Promise.all(marks)).join("\n");
}
