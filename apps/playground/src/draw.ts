// Draws a figure of levels straight into SVG: a chart library's layout would not keep up with a slider.
import type { Curve, Figure } from "@eigenwave/plot";
import { scaleLinear } from "d3-scale";

const MARGIN = { left: 62, right: 38, top: 8, bottom: 38 };
const INK = "#1a1a1a";

function shape(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): Element {
  const created = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, String(value));
  created.append(...children);
  return created;
}

export function draw(svg: SVGSVGElement, figure: Figure): void {
  const { xRange = [0, 1], yRange = [0, 1] } = figure;
  const { width, height } = svg.getBoundingClientRect();
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const x = scaleLinear(xRange, [left, right]);
  const y = scaleLinear(yRange, [bottom, top]);

  function curveShapes(curve: Curve): Element[] {
    const { color, baseline } = curve;
    const points = curve.x.flatMap((value, j) =>
      Number.isFinite(curve.y[j]) ? `${x(value).toFixed(1)},${y(curve.y[j]).toFixed(1)}` : [],
    );
    const line = { d: `M${points.join("L")}`, fill: "none", stroke: color, "stroke-width": 1.5 };
    const shapes = [shape("path", curve.draw === "dashes" ? { ...line, "stroke-dasharray": "4 3" } : line)];
    if (baseline !== undefined)
      shapes.unshift(shape("path", { d: `${line.d}V${y(baseline)}H${left}Z`, fill: color, opacity: 0.18 }));
    return points.length > 0 ? shapes : [];
  }
  const ticks = (scale: typeof x, pixels: number): [number, string][] => {
    const count = Math.max(Math.floor(pixels / 80), 3);
    const size = Math.max(...scale.domain().map(Math.abs));
    const format = scale.tickFormat(count, size < 1e-3 || size >= 1e6 ? "~e" : "~f");
    return scale.ticks(count).map((value) => [scale(value), format(value)]);
  };
  const frame = { x: left, y: top, width: right - left, height: bottom - top };
  svg.replaceChildren(
    shape("clipPath", { id: "frame" }, shape("rect", frame)),
    shape("g", { "clip-path": "url(#frame)" }, ...figure.curves.flatMap(curveShapes)),
    shape("rect", { ...frame, fill: "none", stroke: INK, "stroke-width": 0.8 }),
    ...ticks(x, frame.width).flatMap(([at, text]) => [
      shape("path", { d: `M${at},${bottom}v4`, stroke: INK }),
      shape("text", { x: at, y: bottom + 17, "text-anchor": "middle" }, text),
    ]),
    ...ticks(y, frame.height).flatMap(([at, text]) => [
      shape("path", { d: `M${left},${at}h-4`, stroke: INK }),
      shape("text", { x: left - 7, y: at + 4, "text-anchor": "end" }, text),
    ]),
    ...figure.curves.flatMap(({ label, baseline, y: heights, color }) =>
      label ? shape("text", { x: right + 5, y: y(baseline ?? heights[0]) + 4, fill: color }, label) : [],
    ),
    shape("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, figure.xTitle),
    shape(
      "text",
      { transform: `translate(11,${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" },
      figure.yTitle,
    ),
  );
}
