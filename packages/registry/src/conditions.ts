/** The conditions that this process matches in a package's `exports` on import. Node has no interface that lists them. */
export function importConditions(): Set<string> {
  const fromEnvironment = process.env.NODE_OPTIONS?.match(/(?:"[^"]*"|[^\s"])+/g) ?? [];
  const words = [...fromEnvironment.map((word) => word.replaceAll('"', "")), ...process.execArgv];
  const conditions = new Set(["node", "import"]);
  if ((process.features as { require_module?: boolean }).require_module) conditions.add("module-sync");
  if (!words.includes("--no-addons")) conditions.add("node-addons");
  for (const [place, word] of words.entries()) {
    if (word === "--conditions" || word === "-C") conditions.add(words[place + 1]);
    else if (word.startsWith("--conditions=")) conditions.add(word.slice("--conditions=".length));
  }
  return conditions;
}
