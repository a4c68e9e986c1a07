import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { loadRegistry } from "@eigenwave/registry/node";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";

const root = mkdtempSync(join(tmpdir(), "eigenwave-discovery-"));
afterAll(() => rmSync(root, { recursive: true }));

function project(files) {
  const folder = mkdtempSync(join(root, "project-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}

const plugin = (name, id) => `{ name: "${name}", solvers: [{ id: "${id}", kinds: ["integral"], solve() {} }] }`;
const installed = (name, source, manifest = {}) => ({
  [`node_modules/${name}/package.json`]: { name, type: "module", exports: { import: "./main.js" }, ...manifest },
  [`node_modules/${name}/main.js`]: source,
});
const working = (name, id, manifest = {}) => installed(name, `export default ${plugin(name, id)}`, manifest);
const ids = (registry) => registry.solvers().map(({ id }) => id);

test("dependencies are plugins by their name or keyword, and no other is imported", async () => {
  const folder = project({
    "package.json": {
      dependencies: { "eigenwave-plugin-a": "1", "@lab/eigenwave-plugin-b": "1", other: "1" },
      devDependencies: { keyed: "1" },
      optionalDependencies: { "eigenwave-plugin-absent": "1" },
    },
    ...working("eigenwave-plugin-a", "a/a"),
    ...working("@lab/eigenwave-plugin-b", "b/b"),
    ...working("keyed", "c/c", { keywords: ["eigenwave-plugin"] }),
    ...working("eigenwave-plugin-unlisted", "d/d"),
    ...installed("other", 'throw new Error("imported")'),
  });
  const registry = await loadRegistry([], { folder });
  expect([ids(registry), registry.faults]).toEqual([["a/a", "b/b", "c/c"], []]);
});

test("a plugin that cannot be loaded is named, and the others work", async () => {
  const names = ["empty", "good", "missing", "throws"].map((name) => `eigenwave-plugin-${name}`);
  const folder = project({
    "package.json": { dependencies: Object.fromEntries(names.map((name) => [name, "1"])) },
    ...installed(names[0], "export const nothing = 1"),
    ...working(names[1], "a/a"),
    ...installed(names[3], 'throw new Error("boom")'),
  });
  const registry = await loadRegistry([], { folder, paths: ["./nowhere.js"] });
  expect(ids(registry)).toEqual(["a/a"]);
  expect(registry.faults.map(({ message }) => message)).toEqual([
    expect.stringMatching(/nowhere.js.*no such file/),
    expect.stringMatching(/plugin-empty.*no default export/),
    expect.stringMatching(/plugin-missing/),
    expect.stringMatching(/plugin-throws.*boom/),
  ]);
});

test("paths may be files, folders or packages, and take the place of an installed release", async () => {
  const folder = project({
    "package.json": { dependencies: { "eigenwave-plugin-a": "1" } },
    ...working("eigenwave-plugin-a", "a/released"),
    ...working("plain", "d/d"),
    "my plugins/a.mjs": `export default ${plugin("eigenwave-plugin-a", "a/draft")}`,
    "b/package.json": { main: "lib.cjs" },
    "b/lib.cjs": `module.exports = ${plugin("b", "b/b")}`,
  });
  const registry = await loadRegistry([], { folder, paths: ["my plugins/a.mjs", "b", "./b/lib.cjs", "plain"] });
  expect([ids(registry), registry.faults]).toEqual([["a/draft", "b/b", "d/d"], []]);
});

test("a damaged package.json is a fault, and none at all is not", async () => {
  const damaged = await loadRegistry([], { folder: project({ "package.json": "{" }) });
  expect(damaged.faults[0].message).toMatch(/package.json/);
  expect((await loadRegistry([], { folder: project({}) })).faults).toEqual([]);
});

test("a project's plugins are found from its subfolders, where relative paths still start", async () => {
  const folder = project({
    "package.json": { dependencies: { "eigenwave-plugin-a": "1" } },
    ...working("eigenwave-plugin-a", "a/a"),
    "runs/first/b.mjs": `export default ${plugin("b", "b/b")}`,
  });
  const registry = await loadRegistry([], { folder: join(folder, "runs/first"), paths: ["b.mjs"] });
  expect([ids(registry), registry.faults]).toEqual([["a/a", "b/b"], []]);
});

test.each([
  ["lab", "", false],
  ["lab", "--conditions=lab", true],
  ["lab", '-C other --conditions "lab"', true],
  ["lab", "-C lab", true],
  ["module-sync", "", process.features.require_module === true],
])("the export condition %s under the options '%s' is matched: %s", async (condition, options, isMatched) => {
  vi.stubEnv("NODE_OPTIONS", options);
  onTestFinished(() => void vi.unstubAllEnvs());
  const folder = project({
    "package.json": { dependencies: { "eigenwave-plugin-a": "1" } },
    ...working("eigenwave-plugin-a", "a/plain", { exports: { [condition]: "./special.js", default: "./main.js" } }),
    "node_modules/eigenwave-plugin-a/special.js": `export default ${plugin("a", "a/special")}`,
  });
  expect(ids(await loadRegistry([], { folder }))).toEqual([isMatched ? "a/special" : "a/plain"]);
});
