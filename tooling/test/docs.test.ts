// Runs the manual's examples against the built packages, and follows its links.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { filesIn, packageNamed, publicPackages } from "../scripts/packages.mjs";
import { root } from "../scripts/workspace.mjs";

const folder = mkdtempSync(join(tmpdir(), "eigenwave-docs-"));
afterAll(() => rmSync(folder, { recursive: true }));
mkdirSync(join(folder, "node_modules", "@eigenwave"), { recursive: true });
for (const member of publicPackages) symlinkSync(member.folder, join(folder, "node_modules", member.name), "junction");
cpSync(join(root, "examples"), join(folder, "examples"), { recursive: true });
for (const name of ["problem.yaml", "hcl.yaml"]) cpSync(join(root, "examples", "hcl-morse.yaml"), join(folder, name));
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');

// The plugin page builds one plugin from its blocks, which start with their files' names.
const pluginPage = readFileSync(join(root, "docs", "writing-a-plugin.md"), "utf8");
const plugin = join(folder, "node_modules", "eigenwave-plugin-gauss");
mkdirSync(plugin);
writeFileSync(join(plugin, "package.json"), '{ "type": "module", "main": "index.js" }');
writeFileSync(join(plugin, "index.js"), /^```js\n(\/\/ index\.js\n.*?)^```/ms.exec(pluginPage)[1]);

const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8", stdio: "pipe" });
const wordsOf = (line) => [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
const pages = [join(root, "README.md"), ...filesIn(join(root, "docs"), /\.md$/)];

describe.each(pages.map((page) => [relative(root, page), page]))("%s", (_, page) => {
  const text = readFileSync(page, "utf8");
  const blocks = (language) =>
    [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

  test("links to files that exist", () => {
    const prose = text.replace(/^```.*?^```|`[^`\n]*`/gms, "");
    const targets = [...prose.matchAll(/\]\(([^)#:\s]+)(?:#[^)]*)?\)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
  });

  const programs = blocks("js").filter((code) => !code.includes("@eigenwave/testkit"));
  test.each(programs.map((code, place) => [place + 1, code]))(
    "runs example %i, which prints what it says",
    (_, code) => {
      writeFileSync(join(folder, "example.js"), code);
      const printed = node("example.js");
      const promised = [...code.matchAll(/^console\.log\(.*\); \/\/ (?:[a-z]+ )?(-?\d[-\d.e+ ]*)$/gm)].map(
        ([, figures]) => figures,
      );
      expect(promised.filter((figures) => !printed.includes(figures))).toEqual([]);
    },
  );

  test.each(blocks("sh").flatMap((code) => code.match(/^eigenwave .*/gm) ?? []))("runs %s", (line) => {
    expect(() =>
      node(join(packageNamed("eigenwave").folder, "dist", "cli.js"), ...wordsOf(line).slice(1)),
    ).not.toThrow();
  });
});
