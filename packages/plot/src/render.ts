import type { TopLevelSpec } from "vega-lite";
import { theme } from "./theme";

/** A standalone SVG document; no DOM is needed. The first call loads Vega, which takes about a second. */
export async function renderSvg(spec: TopLevelSpec): Promise<string> {
  const [{ parse, View }, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  const view = new View(parse(compile(spec, { config: theme }).spec), { renderer: "none" });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
