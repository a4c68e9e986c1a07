import { writeFile } from "node:fs/promises";
import { EigenwaveError } from "@eigenwave/core";
import { messageOf } from "@eigenwave/core/internal";
import type * as Plot from "@eigenwave/plot";

export async function save(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text);
  } catch (error) {
    throw new EigenwaveError("failed", `cannot write ${path}: ${messageOf(error)}`);
  }
}

/** The charts are loaded only now, since that takes longer than most solves. */
export async function savePlot(path: string, draw: (plot: typeof Plot) => Plot.Figure): Promise<void> {
  const plot = await import("@eigenwave/plot");
  await save(path, await plot.renderSvg(plot.figureChart(draw(plot))));
}
