/** Everything that an object holds, by path. A function counts by its identity. */
export type Snapshot = ReadonlyMap<string, unknown>;

export function snapshot(root: unknown): Snapshot {
  const contents = new Map<string, unknown>();
  const visited = new Set<object>();
  function visit(value: unknown, path: string): void {
    if (typeof value !== "object" || value === null) contents.set(path, value);
    else if (!visited.has(value)) {
      visited.add(value);
      for (const [key, part] of Object.entries(value)) visit(part, path === "" ? key : `${path}.${key}`);
    }
  }
  visit(root, "");
  return contents;
}

/** The first difference between two snapshots, in words. */
export function difference(before: Snapshot, after: Snapshot): string | undefined {
  const path = [...before.keys(), ...after.keys()].find((key) => !Object.is(before.get(key), after.get(key)));
  if (path === undefined) return undefined;
  const shown = (value: unknown): string => (typeof value === "function" ? "a function" : String(value));
  return `${path} went from ${shown(before.get(path))} to ${shown(after.get(path))}`;
}
