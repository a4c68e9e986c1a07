// The files in stored/ are never to be edited: a new version of a format adds one beside them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eigenwave, folderWith, here } from "./run-cli";

const PROBLEM = here("stored/problem-version-1.yaml");

test("a problem file of version 1 is solved", () => {
  const { values } = eigenwave("solve --json", { extra: [PROBLEM] }).json();
  expect(values.map(({ value }) => value)).toEqual([expect.closeTo(1, 9), expect.closeTo(3, 9)]);
});

test("half a sweep of version 1 is resumed, and its lines stay as they are", () => {
  const half = readFileSync(here("stored/sweep-version-1.jsonl"), "utf8");
  const cwd = folderWith({ "out.jsonl": half });
  expect(eigenwave("sweep --vary stiffness=1:4:4 --out out.jsonl", { extra: [PROBLEM], cwd }).status).toBe(0);
  const whole = readFileSync(join(cwd, "out.jsonl"), "utf8");
  expect(whole.startsWith(half)).toBe(true);
  const lowest = whole
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).values[0].value);
  expect(lowest).toEqual([1, 2, 3, 4].map((stiffness) => expect.closeTo(Math.sqrt(stiffness), 9)));
});
