import type { PairTest } from './encoding.js';

/** `letters` is MySQL's table; `c` is PostgreSQL's, with octal, hex and Unicode; `copy` is `c` less Unicode. */
export type EscapeStyle = 'letters' | 'c' | 'copy';

const BACKSLASH = 0x5c;
const letterEscapes: Record<string, number> = { 0: 0, b: 8, t: 9, n: 10, r: 13, Z: 26 };
const cEscapes: Record<string, number> = { b: 8, t: 9, n: 10, f: 12, r: 13 };
const copyEscapes: Record<string, number> = { ...cEscapes, v: 11 };

const BYTE_ESCAPE = /^(?:([0-7]{1,3})|x([\da-fA-F]{1,2}))/;
const UNICODE_ESCAPE = /^(?:u[\da-fA-F]{4}(?:\\u[dD][c-fC-F][\da-fA-F]{2})?|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})/;

/** Returns the bytes that the escape after a backslash stands for, and its length. */
function readEscape(bytes: Buffer, at: number, style: EscapeStyle): [bytes: ArrayLike<number>, length: number] {
  const byte = bytes[at]!;
  const letter = String.fromCharCode(byte);
  if (style === 'letters') {
    // `\%` and `\_` keep their backslash, for LIKE.
    return [letter === '%' || letter === '_' ? [BACKSLASH, byte] : [letterEscapes[letter] ?? byte], 1];
  }
  const ahead = bytes.toString('latin1', at, at + 11);
  const code = BYTE_ESCAPE.exec(ahead);
  if (code) return [[code[1] ? Number.parseInt(code[1], 8) & 0xff : Number.parseInt(code[2]!, 16)], code[0].length];
  const unicode = style === 'c' ? UNICODE_ESCAPE.exec(ahead)?.[0] : undefined;
  if (unicode) {
    const points = unicode.split('\\').map((part) => Number.parseInt(part.slice(1), 16));
    return [Buffer.from(String.fromCodePoint(...points)), unicode.length];
  }
  return [[(style === 'copy' ? copyEscapes : cEscapes)[letter] ?? byte], 1];
}

/** Returns the value of what stands between two quotes. `quote` stands for itself when doubled. */
export function unescapeBytes(bytes: Buffer, quote: number, style?: EscapeStyle, isPair?: PairTest): Buffer {
  if (!(quote > 0 && bytes.includes(quote)) && !(style && bytes.includes(BACKSLASH))) return bytes;
  const value = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const byte = bytes[at++]!;
    if (style && byte === BACKSLASH && at < bytes.length) {
      const [meaning, size] = readEscape(bytes, at, style);
      for (let index = 0; index < meaning.length; index++) value[length++] = meaning[index]!;
      at += size;
      continue;
    }
    value[length++] = byte;
    if (byte === quote) at++;
    else if (byte >= 0x80 && isPair?.(byte, bytes[at] ?? 0)) value[length++] = bytes[at++]!;
  }
  return value.subarray(0, length);
}

/** Resolves `\0041` and `\+000041`, as in `U&'…'` and `unistr`. */
export function unescapeUnicode(text: string): string {
  return text.replace(
    /\\(?:\\|u?([\da-fA-F]{4})|(?:\+|U00)((?:0[\da-fA-F]|10)[\da-fA-F]{4}))/g,
    (_, short?: string, long?: string) => {
      const digits = short ?? long;
      return digits ? String.fromCodePoint(Number.parseInt(digits, 16)) : '\\';
    },
  );
}
