import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import iconv from "iconv-lite";
import { describe, expect, onTestFinished, test } from "vitest";
import { FunctionError, parseTable } from "../src";
import { decodeText, readTableFile } from "../src/node";

const points = { x: [0.5, 1, 2.25], y: [12345.5, -0.25, 3] };

describe("layouts", () => {
  test.each(
    Object.entries({
      spaces: "  0.5   12345.5\n  1.0  -0.25\n 2.25 3\n",
      tabs: "0.5\t12345.5\n1\t-0.25\n2.25\t3",
      "tabs that align": "\t0.5\t12345.5\n\t1\t\t-0.25\n\t2.25 \t3",
      "tabs and spaces by turns": "0.5\t12345.5\n1 -0.25\n2.25\t3",
      commas: "0.5,12345.5\n1,-0.25\n2.25,3",
      "commas and spaces": "0.5, 12345.5, 7, 8\n1, -0.25, 7, 8\n2.25, 3, 7, 8",
      "commas between spaces": "0.5 , 12345.5\n1 , -0.25\n2.25 , 3",
      "semicolons and decimal commas": "0,5;12345,5\n1;-0,25\n2,25;3",
      "semicolons and decimal points": "0.5;12345.5;\n1;-0.25;\n2.25;3;",
      "spaces and decimal commas": "0,5 12345,5\n1,0 -0,25\n2,25 3,0",
      "tabs and decimal commas": "0,5\t12345,5\n1\t-0,25\n2,25\t3",
      "thousands in quotes": '"r","V"\n"0.5","12,345.5"\n"1","-0.25"\n"2.25","3"',
      "decimal commas in quotes": '"0,5","12345,5"\n1,"-0,25"\n"2,25",3',
      "German thousands": "0,5;12.345,5\n1;-0,25\n2,25;3",
      "French thousands": "0,5\t12\u202F345,5\n1\t-0,25\n2,25\t3",
      "Fortran exponents": "5.0D-01 1.23455D+04\n1.d0 -.25E0\n0.225+001 +3.",
      "print typography": "0.5\u00A01.23455×10^4\n1\u00A0−0.25(3)\n2.25\u00A03",
      comments: "# 1 2\n! 3 4\n% 5 6\n// 7 8\n0.5 12345.5 # wall\n#0.7 1\n1 -0.25 ! well\n2.25 3#end",
      "titles and notes":
        "Table 2\n2011 Koput, BeH\n2024-01-05\nmass 0.906\n3\nR V\n---\n0.5 12345.5\n1 -0.25\n2.25 3\nEND",
      "a title with numbers": "Table 2, 1971, 3 points\nsep=,\nr,V\n0.5,12345.5\n1,-0.25\n2.25,3",
      "blank rows": "\n;;\n0,5;12345,5\n\n;\n1;-0,25\n  \n2,25;3\n\x1A",
      "an empty first column": ";r;V\n;0,5;12345,5\n;1;-0,25\n;2,25;3",
      "extra columns": "0.5 12345.5 7 wall, steep\n1 -0.25\n2.25 3 NaN",
      "numbers in a note": "0.5,12345.5,see 3 4\n1,-0.25,see 5 6\n2.25,3,see 7 8",
      "rarer comment signs": "0.5 12345.5\n; well\n1 -0.25\n* tail\n2.25 3",
      labels: "name r V\nwall 0.5 12345.5\nwell 1 -0.25\nP3 2.25 3",
      "labels and extra columns": "name,r,V,W\nthe wall,0.5,12345.5,7\n,1,-0.25,7\nrun 3,2.25,3,7",
      "falling x": "2.25 3\n1 -0.25\n0.5 12345.5",
      "full-width signs": "０．５，１２３４５．５\n１，－０．２５\n2.25，3",
      "any order": "1 -0.25\n2.25 3\n0.5 12345.5",
      "a repeated header": "r V\n0.5 12345.5\n1 -0.25\nr V\n2.25 3",
      "Windows and a byte-order mark": "\uFEFF0.5 12345.5\r\n1 -0.25\r\n2.25 3\r\n",
      "old Mac line ends": "0.5 12345.5\r1 -0.25\r2.25 3",
      Markdown: "| r | V |\n|---|--:|\n| 0.5 | 12345.5 |\n| 1 | -0.25 |\n| 2.25 | 3 |",
      LaTeX: "$r$ & $V$ \\\\\n0.5 & 12345.5 \\\\\n\\hline\n1 & -0.25 \\\\\n2.25 & 3",
      MATLAB: "V = [\n0.5 12345.5;\n1 -0.25;\n2.25 3;\n];",
    }),
  )("reads %s", (_name, text) => expect(parseTable(text)).toEqual(points));

  test("reads three decimals after a comma as decimals where the file shows that they are", () => {
    expect(parseTable("1,125;2,500\n2,250;3,750")).toEqual({ x: [1.125, 2.25], y: [2.5, 3.75] });
    expect(parseTable("0,500\t2,500\n2,250\t3,750")).toEqual({ x: [0.5, 2.25], y: [2.5, 3.75] });
  });

  test("reads whole numbers between commas", () => {
    expect(parseTable("1,5\n2,7")).toEqual({ x: [1, 2], y: [5, 7] });
    expect(parseTable("1,5,0\n2,7,0", { columns: [1, 2] })).toEqual({ x: [1, 2], y: [5, 7] });
  });

  test.each([
    ["a 12345.5 0.5\nb -0.25 1\nc 3 2.25", [3, 2]],
    ["n,R (Å),V\n1,0.5,12345.5\n2,1,-0.25\n3,2.25,3", ["r", "V"], { length: "angstrom" }],
    [
      "# R (bohr)  W (eV)  V (eV)\n0.5 0 12345.5\n1 0 -0.25\n2.25 0 3",
      ["R", "V (eV)"],
      { length: "bohr", energy: "eV" },
    ],
    ["0.5\t\t12345.5\n1\t7\t-0.25\n2.25\t7\t3", [1, 3]],
  ])("picks columns from %j", (text, columns, units = undefined) =>
    expect(parseTable(text, { columns })).toEqual({ ...points, units }),
  );
});

describe("faults", () => {
  test.each([
    ["", /no rows/],
    ["1\n2\n3", /no line has two columns/],
    ["1 2", /at least 2 points/],
    ["1 2\n2 3\n\n1.0 4", /x = 1 is repeated, at line 1 and line 4/],
    ["1 2\n2 3.O\n3 4", /line 2: "3.O" in column 2/],
    ["O.5 2\n2 3\n3 4", /line 1: "O.5" in column 1/],
    ["0.5 NaN\n2 3\n3 4", /line 1: "NaN"/],
    ["0.5 failed\n2 3\n3 4", /line 1: "failed"/],
    ["0.5 ******\n2 3\n3 4", /line 1/],
    ["#VALUE!,1\n2,3\n3,4", /line 1: "#VALUE!"/],
    ["0.10-1.978\n2 3\n3 4", /line 1/],
    ["1 2\n2 3\n3", /line 3 .* no value in column 2/],
    ["1 2\n2 1e999\n3 4", /finite.*line 2/],
    ["1\t2\t9\n2\t\t9\n3\t4\t9", /line 2 .* no value in column 2/],
    ["1.0  2.5  9.5\n2.0       9.5\n3.0  4.5  9.5", /line 2 .* no value in column 2/],
    ["1 2\n2 3\nstate B\n3 4", /line 3 .* interrupts/],
    ["run 7 0.5 2\nrun 9 1.5 3", /"run" in column 1 .* give the "columns"/],
    ["r=0.5,1,2\nr=1.5,3,4", /"r=1.5" in column 1/],
    ["Table 2 1971\na 0.5 1\nb 1.5 2\nc 2.5 3", /line 1 .* may be a title/],
    ["V (eV),r (bohr)\n9.5,1\n2.5,2", /"V \(eV\)" before "r \(bohr\)".*\[2, 1\]/],
    ["0,5,1,25\n1,5,2,75", /decimal marks as well as separators/],
    ["0.5,12,345.5\n1,-0.25", /line 1 .* thousands/],
    ["0.5 12 345.5\n1 -0.25", /line 1 .* thousands/],
    ["1\t1,234\n2\t2,345", /line 1: "1,234" may be 1234 or 1.234/],
    ["0,5;1.234\n1,5;987", /line 1: "1.234" may be/],
    ["1;0,5\n2;0.7", /line 1 has a decimal comma.*line 2 has a decimal point/],
    ["3 2\n0.5 1.5\n1.0 2.5\n1.5 3.5", /line 1 .* count the rows/],
    ["9.5 0 0\n1 2\n2 3\n3 4\n4 5\n5 6", /line 1 .* does not look like/],
    ["R V R V\n1.0 2 3.0 4\n2.0 3 4.0 5", /repeats from column 3/],
    ["1 9 2 7\n3 5 4 4\n5 3 6 2\n7 1", /line 1 .* several points/],
    [",r,V\n0,0.5,7\n1,1.0,3\n2,1.5,4", /number the rows.*\[2, 3\]/],
  ])("rejects %j", (text, message) => {
    expect(() => parseTable(text)).toThrow(FunctionError);
    expect(() => parseTable(text)).toThrow(message);
  });

  test.each([
    [[1, 3], /no value in column 3/],
    [[0, 1], /counted from 1/],
    [[2, "energy"], /both be column 2/],
    [["r", "enrgy"], /did you mean "energy"/],
  ])("rejects the columns %j", (columns, message) => {
    expect(() => parseTable("r energy\n1 2\n2 3", { columns })).toThrow(message);
  });
});

describe("long tables", () => {
  const rows = Array.from({ length: 5000 }, (_, i) => `${i}.5 ${-i - 1}.25`);

  test.each(["\n", "\r\n", "\r", "\r\r\n"])("are read whole, and their lines counted, with %j", (end) => {
    expect(parseTable(rows.join(end))).toEqual({ x: rows.map((_, i) => i + 0.5), y: rows.map((_, i) => -i - 1.25) });
    expect(() => parseTable(rows.with(4321, "4321.5 2.O").join(end))).toThrow(/^line 4322: /);
  });

  test.each([
    ["3333.5 12 345.5", /line 3334 .* thousands/],
    ["3333.5 1,5", /line 3334 has a decimal comma/],
    ["3333.5 1,500", /line 3334: "1,500" may be/],
    ["7.5 1", /at line 8 and line 3334/],
  ])("are checked in every row: %j", (row, message) => {
    expect(() => parseTable(rows.with(3333, row).join("\n"))).toThrow(message);
  });

  test("end at the limits", async () => {
    expect(() => parseTable("1 ".repeat(1e6))).toThrow(/line 1 is longer than 100000/);
    expect(() => parseTable("\n".repeat(2e7 + 1))).toThrow(/at most 20000000 lines/);
    await expect(decodeText(new Uint8Array(500e6 + 1))).rejects.toThrow(/at most 500 MB/);
  });
});

describe("code pages", () => {
  const read = async (bytes) => parseTable(await decodeText(bytes));
  const latin = (text) => Buffer.from(text, "latin1");

  test.each([
    ["windows-1251", "Потенциал"],
    ["cp866", "Цена шага"],
    ["koi8-r", "Потенциал"],
    ["gbk", "势能曲线"],
    ["big5", "勢能曲線"],
    ["euc-kr", "퍼텐셜"],
    ["shift_jis", "ポテンシャル"],
  ])("%s in titles and comments is harmless", async (encoding, word) => {
    const text = `${word}\nr ${word}\n0.5 12345.5 # ${word}\n1 -0.25 ${word}\n2.25 3\n${word}`;
    expect(await read(iconv.encode(text, encoding))).toEqual(points);
  });

  test("a stray byte in a comment spoils no minus sign", async () => {
    expect(await read(Buffer.concat([Buffer.from("−1 −2\n0 1\n1 2 # "), latin("\xE9")]))).toEqual({
      x: [-1, 0, 1],
      y: [-2, 1, 2],
    });
  });

  test.each([
    ["a byte before the first row", latin("\xE91 2\n2 3\n3 4")],
    ["a byte before the last row", latin("1 2\n2 3\n\xE9 3 4")],
    ["a byte before y", latin("1 \xE92\n2 3\n3 4")],
    ["a byte for a separator", latin("a\n\xE91\xE92\n2 3\n3 4")],
    ["a byte that reads as a space", latin("1 2\n2 3.1\xA04\n3 4")],
    ["Mac Roman's dash", latin("\xD01 2\n2 3\n3 4")],
    ["the no-break space of DOS", latin("\xFF\xFF1 2\n2 3\n3 4")],
    ["a Chinese minus", iconv.encode("－1 2\n2 3\n3 4", "gbk")],
    ["Korean digits", iconv.encode("１ ２\n2 3\n3 4", "euc-kr")],
    ["a Japanese minus", iconv.encode("－1 －2\n2 3\n3 4", "shift_jis")],
  ])("%s is an error that names the line", async (_name, bytes) => {
    await expect(read(bytes)).rejects.toThrow(/^line \d/);
  });
});

describe("files", () => {
  const text = "R/Å V\r\n1 –2\r\n2 3\r\n";
  const utf16 = (content) => Buffer.from(content, "utf16le");

  test.each(
    Object.entries({
      "UTF-8": Buffer.from(`\uFEFF${text}`),
      "UTF-16LE": utf16(`\uFEFF${text}`),
      "UTF-16BE": utf16(`\uFEFF${text}`).swap16(),
      "unmarked UTF-16LE": utf16(text),
      "unmarked UTF-16BE": utf16(text).swap16(),
      "UTF-32LE": new Uint8Array(Uint32Array.from(`\uFEFF${text}`, (char) => char.codePointAt(0)).buffer),
      "Windows-1252": Buffer.from(text.replace("–", "\x96"), "latin1"),
    }),
  )("decodes %s", async (_name, bytes) => expect(await decodeText(bytes)).toBe(text));

  test("says what to do with a workbook", async () => {
    await expect(decodeText(Buffer.from("PK\x03\x04rest"))).rejects.toThrow(/save the table as CSV/);
  });

  test("reads a file, and names it in errors", async () => {
    const folder = mkdtempSync(join(tmpdir(), "eigenwave-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, "curve.dat");
    await expect(readTableFile(path)).rejects.toThrow(/curve\.dat: no such file/);
    writeFileSync(path, utf16(text));
    expect(await readTableFile(path)).toEqual({ x: [1, 2], y: [-2, 3], units: { length: "angstrom" } });
    await expect(readTableFile(path, { columns: [1, 3] })).rejects.toThrow(/curve\.dat: line \d/);
  });
});
