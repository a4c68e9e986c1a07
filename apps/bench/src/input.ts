import * as v from "valibot";

/** A fault in what the user gave. */
export class InputError extends Error {}

/** `data` as `schema` reads it. The message of a fault starts with `place` and the path of the field. */
export function checked<Schema extends v.GenericSchema>(
  schema: Schema,
  data: unknown,
  place: string,
): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, data, { abortEarly: true });
  if (success) return output;
  const [issue] = issues;
  const isMissing = issue.input === undefined;
  const cause = issue.expected === "never" ? "unknown field" : isMissing ? "this field is required" : issue.message;
  throw new InputError([place, v.getDotPath(issue), cause].filter(Boolean).join(": "));
}
