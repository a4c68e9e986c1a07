// One heap that every call reuses, handed out as a stack.
import { EigenwaveError } from "@eigenwave/core";
import { type Machine, RESERVED } from "./kernels";
import { scalarMachine } from "./scalar";
import { hasSimd, simdMachine } from "./simd";

/** The 4 GiB that WebAssembly can address, less a page. */
const MAX_LENGTH = 2 ** 29 - 8192;
/** A heap of more than 512 MiB is let go when the outermost call ends. */
const MAX_KEPT_LENGTH = 2 ** 26;

let current: Machine | undefined;
let top = RESERVED;
let allowsSimd = true;
let onCheckpoint: (() => void) | undefined;

/** Valid until the next allocation or callback, either of which may move the heap. Places in it stay valid. */
export function machine(): Machine {
  return current ?? replaceMachine(2 * RESERVED);
}

// Growing a WebAssembly memory detaches its buffer, after which V8 checks every typed array of the process for that.
function replaceMachine(length: number): Machine {
  const next = (allowsSimd ? simdMachine(length) : undefined) ?? scalarMachine(length);
  if (current !== undefined) next.heap.set(current.heap.subarray(RESERVED, top), RESERVED);
  current = next;
  return next;
}

/** The place of `length` doubles, which last until the enclosing `scoped` ends. */
export function allocate(length: number, content: "zeros" | "any" = "zeros"): number {
  const start = top;
  const end = start + length + (length & 1);
  if (end > MAX_LENGTH) throw new EigenwaveError("failed", "the matrices need more than the 4 GiB of the workspace");
  if (end > machine().heap.length) replaceMachine(Math.min(2 * end, MAX_LENGTH));
  else if (content === "zeros") machine().heap.fill(0, start, end);
  top = end;
  return start;
}

/** Frees whatever `work` allocates. */
export function scoped<T>(work: () => T): T {
  const mark = top;
  try {
    return work();
  } finally {
    top = mark;
    if (mark === RESERVED && current !== undefined && current.heap.length > MAX_KEPT_LENGTH) current = undefined;
  }
}

/** Long loops call this, so that a solve can be stopped. */
export function checkpoint(): void {
  onCheckpoint?.();
}

/** Runs `work`, calling `check` every so often from inside the library. What `check` throws ends the work. */
export function withCheckpoint<T>(check: () => void, work: () => T): T {
  const outer = onCheckpoint;
  onCheckpoint = check;
  try {
    return work();
  } finally {
    onCheckpoint = outer;
  }
}

/** Chooses the kernels, and returns those that will run: `"scalar"` where there is no WebAssembly SIMD. */
export function useKernels(choice: "simd" | "scalar"): "simd" | "scalar" {
  allowsSimd = choice === "simd";
  if (current !== undefined) replaceMachine(current.heap.length);
  return allowsSimd && hasSimd() ? "simd" : "scalar";
}
