import { expect, test } from "vitest";
import { logLogChart, performanceProfileChart, renderSvg, seriesStyle } from "../src";

const titles = { xTitle: "error", yTitle: "time", width: 300, height: 200 };
const textsOf = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) => text);
const placesOf = (svg) =>
  [...svg.match(/mark-symbol role-mark.*?<\/g>/s)[0].matchAll(/translate\(([^,]+),([^)]+)\)/g)].map(([, x, y]) => [
    Math.round(x),
    Math.round(y),
  ]);

test("a log-log chart spans whole decades, and puts each point in its place", async () => {
  const points = [
    { x: 1e-9, y: 1 },
    { x: 1e-8, y: 100 },
    { x: 1e-6, y: 10 },
    { x: 0, y: 5 },
    { x: 1, y: NaN },
  ];
  const svg = await renderSvg(logLogChart({ ...titles, series: [{ name: "ours", points }] }));
  expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg"/);
  expect(textsOf(svg)).toEqual(["10⁻⁹", "10⁻⁸", "10⁻⁷", "10⁻⁶", "error", "10⁰", "10¹", "10²", "time", "ours"]);
  expect(placesOf(svg)).toEqual([
    [0, 200],
    [100, 0],
    [300, 100],
  ]);
});

test.each([
  [[]],
  [[{ x: 1, y: 1 }]],
  [
    [
      { x: 1e-200, y: 1 },
      { x: 1e100, y: 1 },
    ],
  ],
])("the points %j make a chart", async (points) => {
  const svg = await renderSvg(logLogChart({ ...titles, series: [{ name: "ours", points }] }));
  expect(svg).not.toMatch(/NaN|undefined|Infinity/);
  expect(textsOf(svg).length).toBeLessThan(16);
});

test("a performance profile rises by a share for each problem solved", () => {
  const { data } = performanceProfileChart({ ...titles, series: [{ name: "ours", ratios: [1, 4, 4, Infinity] }] });
  expect(data.values.map(({ x, y }) => [x, y])).toEqual([
    [1, 0.25],
    [4, 0.75],
    [10, 0.75],
  ]);
});

test("names stay text", async () => {
  const name = `<b>"a" & 'b'\\`;
  const series = [name, "constructor"].map((name) => ({ name, points: [{ x: 1, y: 1 }] }));
  const svg = await renderSvg(logLogChart({ title: name, xTitle: name, yTitle: name, series }));
  expect(textsOf(svg).filter((text) => text === `&lt;b&gt;"a" &amp; 'b'\\`)).toHaveLength(4);
});

test("70 series all look different", () => {
  expect(new Set(Array.from({ length: 70 }, (_, place) => JSON.stringify(seriesStyle(place)))).size).toBe(70);
});
