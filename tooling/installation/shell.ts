import { execFile } from "node:child_process";
import { delimiter, join } from "node:path";
import { root } from "../scripts/workspace.mjs";

// A user's shell has none of the checkout's tools, and none of what npm and vitest tell their children.
const INHERITED = /^(npm_(package_|lifecycle_|config_(local_prefix|loglevel))|INIT_CWD$|NODE_PATH$|VITEST)/;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.startsWith(root))
    .join(delimiter),
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
  // npx must find a command in the project, and not fetch one of that name.
  npm_config_yes: "false",
  // The clone that npm makes for an install from git need not build again what the checkout has built.
  TURBO_CACHE_DIR: join(root, ".turbo", "cache"),
};

/** Resolves to a command's standard output. If it fails, the error has all that it wrote. */
export function run(cwd, command, ...args) {
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { cwd, env, timeout: 600_000, maxBuffer: 2 ** 26 }, (error, stdout) => {
      if (error) reject(new Error(`${error.message}\n${stdout}`));
      else resolve(stdout);
    });
    child.stdin.end();
  });
}
