/** Every name that occurs in the texts of `data`, which include its formulas. */
export function namesIn(data: unknown): Set<string> {
  const names = new Set<string>();
  JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === "string") for (const name of value.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? []) names.add(name);
    return ArrayBuffer.isView(value) ? undefined : value;
  });
  return names;
}
