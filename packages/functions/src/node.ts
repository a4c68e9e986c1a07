import { readFile } from "node:fs/promises";
import { FunctionError } from "./errors";
import { decodeText } from "./table/decode";
import { type ParsedTable, type ParseTableOptions, parseTable } from "./table/parse";

export { decodeText };

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "no permission to read it",
};

/** Reads a file in any encoding that `decodeText` knows. Errors start with its path. */
export async function readTextFile(path: string): Promise<string> {
  try {
    return await decodeText(await readFile(path));
  } catch (error) {
    throw inFile(path, error);
  }
}

export async function readTableFile(path: string, options?: ParseTableOptions): Promise<ParsedTable> {
  const text = await readTextFile(path);
  try {
    return parseTable(text, options);
  } catch (error) {
    throw inFile(path, error);
  }
}

function inFile(path: string, error: unknown): FunctionError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new FunctionError(`${path}: ${CAUSES[code] ?? message}`);
}
