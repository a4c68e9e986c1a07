export type ErrorCode = "invalid-problem" | "unsupported" | "failed";

/** Everything that `solve` throws. */
export class EigenwaveError extends Error {
  override readonly name: string = "EigenwaveError";
  readonly code: ErrorCode;
  /** The field at fault, such as `domain[1]` or `states.from`; empty for the problem as a whole. */
  readonly path: string | undefined;

  /** The message gains the path as its prefix, unless it starts with it already. */
  constructor(code: ErrorCode, message: string, path?: string, options?: ErrorOptions) {
    super(path && !startsWithPath(message, path) ? `${path}: ${message}` : message, options);
    this.code = code;
    this.path = path;
  }
}

function startsWithPath(message: string, path: string): boolean {
  return message.startsWith(path) && /^[: ]/.test(message.slice(path.length));
}

/** A solve that the caller stopped. Its code is `failed`. */
export class InterruptedError extends EigenwaveError {
  readonly reason: "cancelled" | "time-limit";

  constructor(reason: "cancelled" | "time-limit", message: string) {
    super("failed", message);
    this.reason = reason;
  }
}

/** Unlike `instanceof`, also knows the errors of a plugin that brings its own copy of this package, or none. */
export function isEigenwaveError(error: unknown): error is EigenwaveError {
  if (!(error instanceof Error) || !("code" in error)) return false;
  return error.code === "invalid-problem" || error.code === "unsupported" || error.code === "failed";
}

export function invalid(path: string, message: string): EigenwaveError {
  return new EigenwaveError("invalid-problem", message, path);
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
