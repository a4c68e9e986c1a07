import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The built command: `npm test` builds it first. */
export const CLI = here("../dist/cli.js");

/** `command` is split at spaces; `extra` arguments are not. */
export function eigenwave(command, { extra = [], ...options } = {}) {
  const args = [CLI, ...command.split(" ").filter(Boolean), ...extra];
  const settings = { cwd: here("../../.."), encoding: "utf8", timeout: 60_000, ...options };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, settings);
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** A temporary folder with these files. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "eigenwave-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
