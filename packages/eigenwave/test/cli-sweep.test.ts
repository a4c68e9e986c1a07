import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { CLI, eigenwave, folderWith, here } from "./run-cli";

const BOX = JSON.stringify({
  kind: "bound-states",
  potential: "c",
  domain: [0, "L"],
  parameters: { c: 0, L: 1 },
  states: { from: 0, to: 0 },
});
const linesOf = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
const withoutTimes = (text) => linesOf(text).map(({ stats: _, ...line }) => line);

it("varies the last parameter fastest, and prints in order", () => {
  const run = eigenwave("sweep box.json --vary c=0:0.3:4 --vary L=1:2:2", { cwd: folderWith({ "box.json": BOX }) });
  const lines = linesOf(run.stdout);
  expect(run.status).toBe(0);
  expect(lines.map(({ parameters }) => parameters)).toEqual(
    [0, 0.1, 0.2, 0.3].flatMap((c) => [
      { c, L: 1 },
      { c, L: 2 },
    ]),
  );
  for (const { parameters, values } of lines)
    expect(values[0].value).toBeCloseTo(parameters.c + (Math.PI / parameters.L) ** 2, 9);
});

it("makes a table of rovibrational levels by varying l", () => {
  const lines = linesOf(eigenwave("sweep --potential r^2 --domain 0,inf --states 0..1 --vary l=0:3:4").stdout);
  expect(lines.map(({ values }) => values.map(({ value }) => Math.round(value * 1e8) / 1e8))).toEqual([
    [3, 7],
    [5, 9],
    [7, 11],
    [9, 13],
  ]);
});

it("gives a failing point a line of its own", () => {
  const run = eigenwave("sweep box.json --vary L=-1:1:3", { cwd: folderWith({ "box.json": BOX }) });
  expect(linesOf(run.stdout)).toMatchObject([
    { status: "failed", code: "invalid-problem", warnings: [expect.stringMatching(/^domain: /)] },
    { status: "failed" },
    { status: "converged" },
  ]);
  expect(run).toMatchObject({ status: 1, stderr: expect.stringMatching(/2 of 3 points failed/) });
});

it("goes on past a solver that exits or hangs", () => {
  const run = eigenwave("sweep --kind echo --set of=a --vary a=1:40:40 --timeout 0.2 --plugin", {
    extra: [here("plugins/fragile.js")],
  });
  const lines = linesOf(run.stdout);
  expect(lines).toHaveLength(40);
  expect(lines.filter(({ status }) => status === "failed").map(({ parameters }) => parameters.a)).toEqual([3, 5]);
});

it.each([
  ["--vary l0=1:2:3", /no parameter or field "l0"/],
  ["--vary L=1:2", /NAME=FROM:TO:COUNT/],
  ["--vary L=1:2:2.5", /COUNT must be a whole number/],
  ["--vary L=1:2:2 --shard 0/2", /I from 1 to N/],
  ["--vary L=1:2:2 --potential c+", /^error: potential: /],
  ["--vary L=1:2:2 --solver no/such", /no\/such/],
])("refuses %s", (flags, message) => {
  const run = eigenwave(`sweep box.json ${flags}`, { cwd: folderWith({ "box.json": BOX }) });
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});

it("has shards that add up to the whole", () => {
  const cwd = folderWith({ "box.json": BOX });
  const sweep = (more) => eigenwave(`sweep box.json --vary c=0:1:10 ${more}`, { cwd }).stdout;
  expect(withoutTimes([1, 2, 3].map((part) => sweep(`--shard ${part}/3`)).join(""))).toEqual(withoutTimes(sweep("")));
});

it("resumes after a kill, and after a torn line, with nothing lost or doubled", async () => {
  const cwd = folderWith({ "box.json": BOX });
  const out = join(cwd, "out.jsonl");
  const command = "sweep box.json --vary c=0:1:10000 --out out.jsonl";
  const child = spawn(process.execPath, [CLI, ...command.split(" ")], { cwd });
  await vi.waitUntil(() => existsSync(out) && statSync(out).size > 2000, { timeout: 60_000, interval: 5 });
  child.kill("SIGKILL");
  await once(child, "exit");
  const torn = readFileSync(out, "utf8").slice(0, 2000);
  writeFileSync(out, torn);

  expect(eigenwave(command, { cwd }).status).toBe(0);
  const whole = readFileSync(out, "utf8");
  expect(whole.startsWith(torn.slice(0, torn.lastIndexOf("\n")))).toBe(true);
  expect(linesOf(whole).map(({ point }) => point)).toEqual(Array.from({ length: 10_000 }, (_, point) => point));
  expect(eigenwave(command, { cwd }).status).toBe(0);
  expect(readFileSync(out, "utf8")).toBe(whole);
});

it("leaves a file from another sweep, another shard or another program as it is", () => {
  const cwd = folderWith({ "box.json": BOX, "notes.txt": "no newline at the end" });
  eigenwave("sweep box.json --vary c=0:1:4 --shard 2/2 --out out.jsonl", { cwd });
  for (const [flags, file] of [
    ["--vary c=0:2:4 --shard 2/2", "out.jsonl"],
    ["--vary c=0:1:4 --shard 2/2 --tolerance 1e-5", "out.jsonl"],
    ["--vary c=0:1:4 --shard 1/2", "out.jsonl"],
    ["--vary c=0:1:4", "notes.txt"],
  ]) {
    const before = readFileSync(join(cwd, file), "utf8");
    expect(eigenwave(`sweep box.json ${flags} --out ${file}`, { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/line 1 of/),
    });
    expect(readFileSync(join(cwd, file), "utf8")).toBe(before);
  }
});
