import { pathToFileURL } from "node:url";
import { beforeAll, test } from "vitest";
import { root } from "../scripts/workspace.mjs";
import { createProject } from "./project";
import { expectToCompile, testWholeLibrary } from "./whole-library";

const project = createProject("from-git");

// This installs the last commit, without any change made since.
beforeAll(() => project.run("npm", "install", `git+${pathToFileURL(root).href.replace(/\/$/, "")}`));

testWholeLibrary(project);

test("the types hold, and take a plugin's kind", () => expectToCompile(project, "types.ts"));
