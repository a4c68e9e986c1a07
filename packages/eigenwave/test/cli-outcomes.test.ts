// How the command ends, whatever a solver does.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CLI, eigenwave, folderWith, here } from "./run-cli";

const PLUGIN = here("plugins/scripted.js");
const scripted = (command) => eigenwave(`${command} --kind scripted`, { extra: ["--plugin", PLUGIN], maxBuffer: 1e8 });

describe("solve", () => {
  test("an inaccurate value is printed to its right digits, with status 3", () => {
    const { status, stdout, stderr } = scripted("solve --set first=rough");
    expect(status).toBe(3);
    expect(stdout).toMatch(/inaccurate[\s\S]* 3\.14 +2e-3/);
    expect(stderr).toMatch(/^warning: The error of value is 2.0e-3/);
  });

  test("a failure is one line, with status 1", () => {
    const stderr = "error: scripted/first failed: out of cheese\n";
    expect(scripted("solve --set first=crash")).toMatchObject({ status: 1, stdout: "", stderr });
  });

  test("a named solver that declines gives status 2", () => {
    const run = scripted("solve --set first=good --solver scripted/second");
    expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("told to decline") });
  });

  test("--timeout stops a solver that never looks at the clock", () => {
    const stderr = "error: the time limit of 10 ms ran out\n";
    expect(scripted("solve --set first=hang --timeout 0.01")).toMatchObject({ status: 1, stderr });
  });

  test.each(["solve", "solve --timeout 100", "compare", "sweep --vary count=1:4:4"])(
    "Ctrl-C ends %s at once",
    async (command) => {
      const words = `${command} --kind scripted --set first=announcedHang,count=1`.split(" ");
      const child = spawn(process.execPath, [CLI, ...words, "--plugin", PLUGIN]);
      const [announcement] = await once(child.stderr, "data");
      child.kill("SIGINT");
      expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
      expect(String(announcement)).toContain("started");
    },
  );

  test("a label stays text in a spreadsheet", () => {
    expect(scripted("solve --set first=labelled --csv").stdout).toContain(`\n"'=SUM(A1,""x"")",1,`);
  });

  test("complex values are printed in the table and in CSV", () => {
    expect(scripted("solve --set first=complex").stdout).toContain("3.14159265359 - 2.71828182846i");
    expect(scripted("solve --set first=complex --csv").stdout).toBe(
      `label,value,imag,error,solver,status\nvalue,${Math.PI},${-Math.E},1e-12,scripted/first,converged\n`,
    );
  });

  test("--option reaches the solver", () => {
    const run = scripted("solve --set first=option --solver scripted/first --option size=-7 --json");
    expect(run.json().values[0].value).toBe(-7);
  });

  test("a plugin's logging stays out of the JSON, and its timers do not keep the command alive", () => {
    const run = scripted("solve --set first=noisy --json");
    expect(run).toMatchObject({ status: 0, stderr: "chatter\n" });
    expect(run.json().status).toBe("converged");
  });
});

describe("pipes", () => {
  test("a large result arrives whole", () => {
    expect(scripted("solve --set first=good,count=200000 --csv").stdout.split("\n")).toHaveLength(200_002);
  });

  test("a reader may leave early", async () => {
    const args = ["solve", "--kind", "scripted", "--set", "first=good,count=30000", "--plugin", PLUGIN];
    const child = spawn(process.execPath, [CLI, ...args]);
    child.stdout.once("data", () => child.stdout.destroy());
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: [] });
  });
});

describe("compare", () => {
  test("values stand side by side, and a contradiction is pointed out", () => {
    const { status, stdout, stderr } = scripted("compare --set first=good,second=wrong");
    expect(status).toBe(0);
    expect(stdout).toMatch(/scripted\/first +scripted\/second\nvalue +3\.14159265359 +3\.00000000000\n/);
    expect(stderr).toMatch(/both converged, but disagree on value/);
  });

  test("a failure is listed beside the results, and the best of them sets the status", () => {
    const run = scripted("compare --set first=crash,second=rough --json");
    expect(run.json()).toMatchObject([
      { solver: "scripted/first", status: "failed", values: [] },
      { solver: "scripted/second", status: "inaccurate" },
    ]);
    expect(run.status).toBe(3);
  });

  test("status 1 if all fail, and 2 if all decline", () => {
    expect([scripted("compare --set first=crash").status, scripted("compare").status]).toEqual([1, 2]);
  });
});

describe("solvers", () => {
  test("with a problem, each says whether it is supported", () => {
    const [first, ...others] = scripted("solvers --set first=good --json").json();
    expect(first).toMatchObject({ id: "scripted/first", package: "scripted", kinds: ["scripted"], supported: true });
    expect(others).toContainEqual(expect.objectContaining({ supported: false, reason: "it was told to decline" }));
  });

  test("dependencies are discovered, and a broken one stops no other", () => {
    const cwd = folderWith({
      "package.json": JSON.stringify({ dependencies: { "eigenwave-plugin-good": "1", "eigenwave-plugin-bad": "1" } }),
      "node_modules/eigenwave-plugin-good/package.json": '{"type": "module", "exports": "./index.js"}',
      "node_modules/eigenwave-plugin-good/index.js": readFileSync(PLUGIN),
      "node_modules/eigenwave-plugin-bad/package.json": '{"type": "module", "exports": "./index.js"}',
      "node_modules/eigenwave-plugin-bad/index.js": 'throw new Error("broken");',
    });
    const run = eigenwave("solvers --json", { cwd });
    expect(run.json().map(({ id }) => id)).toEqual(expect.arrayContaining(["scripted/first", "shooting/perturbation"]));
    expect(run).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: .*eigenwave-plugin-bad.*broken\n$/),
    });
  });
});
