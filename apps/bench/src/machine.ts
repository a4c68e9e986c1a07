import { arch, availableParallelism, cpus, loadavg, type } from "node:os";
import { version } from "../package.json";
import { fastest } from "./measure/timing";
import type { Results } from "./results";

export function describeMachine(): Results["machine"] {
  return {
    cpu: cpus()[0]?.model.trim(),
    cores: availableParallelism(),
    system: `${type()} ${arch()}`,
    load: Number(loadavg()[0].toFixed(2)),
    software: { eigenwave: version, Node: process.versions.node },
  };
}

// Stored results hold the time of exactly this loop, so it must never change.
function pendulum(): number {
  let [angle, speed] = [1, 0];
  for (let step = 0; step < 50_000; step++) {
    speed -= 0.01 * Math.sin(angle);
    angle += 0.01 * speed;
  }
  return angle;
}

/** The milliseconds of a fixed piece of arithmetic, by which times from different machines are compared. */
export function yardstick(): number {
  return fastest(pendulum, 30).milliseconds;
}
