import { parseTable } from "@eigenwave/functions";
import type { State } from "./state";

const MAX_BYTES = 5_000_000;

/** Throws, with the cause, for a file that is no table. */
export async function readTable(file: File): Promise<NonNullable<State["table"]>> {
  if (file.size > MAX_BYTES) throw new Error(`the playground reads tables of up to ${MAX_BYTES / 1e6} MB`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  // Only digits matter in a table, so any 8-bit encoding may be read as UTF-8.
  const isLittleEndian = bytes[0] === 0xff || (bytes[0] !== 0 && bytes[1] === 0);
  const encoding = isLittleEndian ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  return { name: file.name, ...parseTable(new TextDecoder(encoding).decode(bytes)) };
}
