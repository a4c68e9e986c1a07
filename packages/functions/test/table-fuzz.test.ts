import fc from "fast-check";
import { expect, test } from "vitest";
import { damaged, settings } from "../../../tooling/testing/fuzz";
import { FunctionError, parseTable } from "../src";
import { decodeText } from "../src/node";

/** The points, or undefined after a refusal. */
async function read(content, options = {}) {
  try {
    return parseTable(typeof content === "string" ? content : await decodeText(content), options);
  } catch (error) {
    if (!(error instanceof FunctionError)) throw error;
    return undefined;
  }
}

function expectSound(table) {
  if (table === undefined) return;
  expect(table.y.length).toBe(table.x.length);
  expect(table.x.length).toBeGreaterThan(1);
  expect([...table.x, ...table.y].every(Number.isFinite)).toBe(true);
  expect(table.x.every((x, i) => i === 0 || x > table.x[i - 1])).toBe(true);
}

const quarters = fc.integer({ min: -4000, max: 4000 }).map((n) => n / 4);
const points = fc
  .uniqueArray(fc.tuple(quarters, quarters), { minLength: 3, maxLength: 12, selector: ([x]) => x })
  .map((rows) => rows.sort(([a], [b]) => a - b));
const tableOf = (rows) => ({ x: rows.map(([x]) => x), y: rows.map(([, y]) => y) });

test("a damaged table gives sound points or a refusal", async () => {
  const texts = [
    "# r V\n0.5 12.5\n1 -0.25\n2.25 3\n3 4\n4 5\n5 6\n",
    'n,"r",V\r\na,0.5,"1,234.5"\r\nb,1,2e3\r\nc,2,3\r\n',
    ";r;V\n;0,5;1.234,5\n;1;2\n;2;3",
    "| r | V |\n|-|-|\n| 1 | 2 |\n| 2 | 3 |",
    "1\t2\t3\t4\n2\t\t4\t5\n3\t4\t5\t6\n4\t5\n",
  ];
  const pieces = [...",;.\t|&\"'#!%-−\r\u00A0e0", "1e999", "NaN", "\\\\", "7 8"];
  const columns = fc.constantFrom(undefined, undefined, [2, 3], [3, 1], ["r", "V"]);
  await fc.assert(
    fc.asyncProperty(damaged(texts, pieces), columns, async (text, columns) =>
      expectSound(await read(text, { columns })),
    ),
    settings,
  );
});

test("any bytes give sound points or a refusal", async () => {
  const bytes = fc.tuple(fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xff, 0xfe, 0, 0]), fc.uint8Array());
  await fc.assert(
    fc.asyncProperty(bytes, async ([mark, rest]) => expectSound(await read(Uint8Array.from([...mark, ...rest])))),
    settings,
  );
});

test("points come back exactly from any style of writing them", () => {
  const style = fc.record({
    marks: fc.constantFrom(" .", "\t.", ",.", ";.", "|.", " ,", "\t,", ";,"),
    end: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
    title: fc.constantFrom("", "Потенциал\n", "# 1 2\n"),
    label: fc.boolean(),
    spell: fc.constantFrom(
      (value) => value.toFixed(2),
      (value) => value.toExponential(8),
      (value) => value.toExponential(8).replace("e", "D").replace("-", "−"),
    ),
  });
  fc.assert(
    fc.property(points, style, (rows, { marks: [separator, mark], end, title, label, spell }) => {
      const cells = rows.map((row) => [...(label ? ["well"] : []), ...row.map((v) => spell(v).replace(".", mark))]);
      expect(parseTable(title + cells.map((row) => row.join(separator)).join(end))).toEqual(tableOf(rows));
    }),
    settings,
  );
});

test("a stray byte changes no number and drops no row", async () => {
  // Before a number, 0x96 is the dash that Windows writes for a minus.
  const stray = fc.oneof(fc.constant(0xa0), fc.integer({ min: 0x80, max: 0xff })).filter((byte) => byte !== 0x96);
  const separators = fc.constantFrom(" ", "\t", ",", ";");
  await fc.assert(
    fc.asyncProperty(points, separators, fc.nat(), stray, async (rows, separator, place, byte) => {
      const bytes = [...Buffer.from(rows.map((row) => row.join(separator)).join("\n"))];
      const table = await read(Uint8Array.from(bytes.toSpliced(place % (bytes.length + 1), 0, byte)));
      if (table !== undefined) expect(table).toEqual(tableOf(rows));
    }),
    settings,
  );
});
