import { test } from "vitest";
import { root } from "../scripts/workspace.mjs";
import { expectMorseLevels } from "./main-job";
import { createProject } from "./project";

test("npm start reads a file where it was typed, and writes nothing but the result", async () => {
  const project = createProject("checkout");
  expectMorseLevels(await project.json("npm", "--prefix", root, "start", "--", "solve", "morse.json", "--json"));
});
