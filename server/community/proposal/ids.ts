const MAX_ID_LENGTH = 40;

/** `Familie Müller` as `familie-müller`. */
export function slugOf(text: string): string {
  const words =
    text
      .normalize("NFC")
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return [...words.join("-")].slice(0, MAX_ID_LENGTH).join("").replace(/-$/, "");
}

/** Gives each name as it is the first time, and with `-2`, `-3` and so on after that. */
export function uniqueNames(): (stem: string, ending?: string) => string {
  const taken = new Set<string>();
  return (stem, ending = "") => {
    let name = stem + ending;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem}-${count}${ending}`;
    taken.add(name.toLowerCase());
    return name;
  };
}
