import { Presets, SingleBar } from "cli-progress";
import type { Job } from "./protocol";

const STEPS = 1000;

/** A bar on standard error; in a log, a line every 15 seconds. */
export class Progress {
  private readonly bar = new SingleBar(
    {
      format: "{bar} {percentage}%  {duration_formatted}  {job}",
      barsize: 24,
      noTTYOutput: true,
      notTTYSchedule: 15_000,
      clearOnComplete: true,
      // Cuts long lines, and so leaves the terminal's own wrapping as it is.
      linewrap: true,
      gracefulExit: false,
    },
    Presets.shades_classic,
  );

  constructor() {
    this.bar.start(STEPS, 0, { job: "" });
  }

  show(fraction: number, job: Job): void {
    const label = job.type === "workload" ? `${job.workload}  ${job.entry}` : `${job.solver}  ${job.fixture.id}`;
    this.bar.update(Math.floor(STEPS * Math.min(fraction, 1)), { job: label.replace(/\p{Cc}/gu, " ") });
  }

  close(): void {
    this.bar.update(STEPS, { job: "" });
    this.bar.stop();
  }
}
