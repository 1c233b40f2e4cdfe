import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '../errors';

const SNIFFED_BYTES = 8000;
const DEFAULT_CODE_PAGE = 'windows1252';

const BYTE_ORDER_MARKS: [mark: number[], encoding: string][] = [
  [[0xff, 0xfe, 0, 0], 'utf32le'],
  [[0, 0, 0xfe, 0xff], 'utf32be'],
  [[0xff, 0xfe], 'utf16le'],
  [[0xfe, 0xff], 'utf16be'],
];

/** One form for all text: no byte-order mark, and `\n` line ends. */
export function normalizeText(text: string): string {
  const body = text.startsWith('\uFEFF') ? text.slice(1) : text;
  return body.includes('\r') ? body.replace(/\r\n?/g, '\n') : body;
}

/** The code page to fall back on, given a name as in VS Code's `files.encoding`. */
export function codePageFor(encoding: string | undefined): string {
  if (!encoding || /^utf/i.test(encoding)) return DEFAULT_CODE_PAGE;
  const exists: boolean = iconv.encodingExists(encoding);
  if (!exists) throw new InputError(`Unknown encoding "${encoding}". Use a name such as windows1251 or shiftjis.`);
  return encoding;
}

/** A file's normalised text, or undefined when it is binary. */
export function decodeText(bytes: Buffer, codePage = DEFAULT_CODE_PAGE): string | undefined {
  const wide = markedEncoding(bytes) ?? unmarkedUtf16(bytes);
  let text: string;
  if (wide) text = iconv.decode(bytes, wide);
  else if (bytes.subarray(0, SNIFFED_BYTES).includes(0)) return undefined;
  else text = isUtf8(bytes) ? bytes.toString() : decodeLegacy(bytes, codePage);
  return looksBinary(text) ? undefined : normalizeText(text);
}

function markedEncoding(bytes: Buffer): string | undefined {
  return BYTE_ORDER_MARKS.find(([mark]) => mark.every((byte, i) => bytes[i] === byte))?.[1];
}

/** Code in UTF-16 is mostly ASCII, so its zero bytes fall on one side of each pair. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  if (bytes.length % 2 === 1 || !sample.includes(0)) return undefined;
  const zerosAt = (side: number) => sample.filter((byte, i) => byte === 0 && i % 2 === side).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) < sample.length / 8 || Math.min(even, odd) * 10 > Math.max(even, odd)) return undefined;
  return odd > even ? 'utf16le' : 'utf16be';
}

/** A coding comment (Python, Ruby, Emacs) or an XML declaration outranks the setting. */
function decodeLegacy(bytes: Buffer, codePage: string): string {
  const firstLines = bytes.toString('latin1', 0, 300).split('\n', 2).join('\n');
  const declared = /(?:coding[:=]|charset=)\s*["']?([\w.-]+)/.exec(firstLines)?.[1];
  if (declared && !/^utf/i.test(declared) && iconv.encodingExists(declared)) return iconv.decode(bytes, declared);
  // UTF-8 with a few stray bytes is still UTF-8.
  const asUtf8 = bytes.toString();
  const broken = asUtf8.split('\uFFFD').length - 1;
  const sound = asUtf8.match(/[\u0080-\uFFFC]/g)?.length ?? 0;
  return sound > broken * 4 ? asUtf8 : iconv.decode(bytes, codePage);
}

function looksBinary(text: string): boolean {
  const sample = text.slice(0, SNIFFED_BYTES);
  // eslint-disable-next-line no-control-regex -- control characters are what is being counted
  return (sample.match(/[\0-\x08\x0e-\x19\x1c-\x1f]/g)?.length ?? 0) > sample.length / 20;
}
