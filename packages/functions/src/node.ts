import { readFile } from "node:fs/promises";
import { type ParsedTable, type ParseTableOptions, parseTable } from "./table/parse";

export async function decodeText(bytes: Uint8Array): Promise<string> {
  return new TextDecoder().decode(bytes);
}

export async function readTextFile(path: string): Promise<string> {
  return decodeText(await readFile(path));
}

export async function readTableFile(path: string, options?: ParseTableOptions): Promise<ParsedTable> {
  return parseTable(await readTextFile(path), options);
}
