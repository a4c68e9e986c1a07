import { FunctionError } from "../errors";

/** Longer marks first: that of UTF-32LE starts with that of UTF-16LE. */
const BYTE_ORDER_MARKS: readonly (readonly [encoding: string, bytes: readonly number[]])[] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const BINARY_FORMATS: readonly (readonly [advice: string, bytes: readonly number[]])[] = [
  ["a spreadsheet or zip archive; save the table as CSV", [0x50, 0x4b, 3, 4]],
  ["an Excel workbook; save the table as CSV", [0xd0, 0xcf, 0x11, 0xe0]],
  ["compressed with gzip; unpack it first", [0x1f, 0x8b]],
];

/** Decodes UTF-8, UTF-16 or UTF-32, and else Windows-1252: numbers are the same in all such code pages. */
export async function decodeText(bytes: Uint8Array): Promise<string> {
  const startsWith = ([, start]: readonly [string, readonly number[]]): boolean =>
    start.every((byte, i) => bytes[i] === byte);
  const binary = BINARY_FORMATS.find(startsWith);
  if (binary) throw new FunctionError(`this is not text but ${binary[0]}`);
  const encoding = BYTE_ORDER_MARKS.find(startsWith)?.[0] ?? unmarkedUtf16(bytes);
  const text =
    encoding === undefined
      ? (strictUtf8(bytes) ?? (await convert(bytes, "windows-1252")))
      : await convert(bytes, encoding);
  if (text.includes("\0")) throw new FunctionError("this is not text: it holds zero bytes");
  return text.replace(/^\uFEFF+/, "");
}

/** Mostly ASCII text in UTF-16 has a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function strictUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

async function convert(bytes: Uint8Array, encoding: string): Promise<string> {
  // Loaded only here, as most files are UTF-8. Node's own decoder reads Windows-1252 as Latin-1.
  const { default: iconv } = await import("iconv-lite");
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return iconv.decode(Buffer.from(bytes.subarray(hasUtf8Mark ? 3 : 0)), encoding);
}
