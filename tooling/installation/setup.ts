import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../scripts/workspace.mjs";
import { run } from "./shell";

/** Packs once, into a folder outside the checkout where the tests make their projects. */
export default async function setup({ provide }) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "eigenwave-install-")));
  const remove = () => rmSync(scratch, { recursive: true });
  provide("scratch", scratch);
  try {
    await run(scratch, "npm", "--prefix", root, "run", "pack", "--", "tarballs");
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}
