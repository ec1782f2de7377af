import { DumpError } from '../support/errors.js';
import { formatCount } from '../support/format.js';
import type { Source } from './source.js';

export type ByteOrder = 'utf-16le' | 'utf-16be';

/** Detects UTF-16 by its byte-order mark, or by the zero half of the ASCII characters that SQL is made of. */
export function utf16OrderOf(start: Buffer): ByteOrder | undefined {
  if (start[0] === 0xff && start[1] === 0xfe) return start[2] === 0 && start[3] === 0 ? undefined : 'utf-16le';
  if (start[0] === 0xfe && start[1] === 0xff) return 'utf-16be';
  // A script opens with `--`, `/*` or a keyword, whatever language follows.
  const opening = start.toString('latin1', 0, 4);
  if (/^([\t\n\r -~]\0){2}/.test(opening)) return 'utf-16le';
  if (/^(\0[\t\n\r -~]){2}/.test(opening)) return 'utf-16be';
  return undefined;
}

const LONE_SURROGATE = /\p{Surrogate}/u;

/** Converts UTF-16 to UTF-8, without a byte-order mark. */
export async function* transcodeUtf16(source: Source, order: ByteOrder, name: string): AsyncGenerator<Buffer> {
  let carried: Buffer = Buffer.alloc(0);
  let offset = 0;
  for await (const chunk of source.chunks(64 * 1024)) {
    const bytes = carried.length > 0 ? Buffer.concat([carried, chunk]) : chunk;
    let end = bytes.length & ~1;
    const highByte = bytes[order === 'utf-16le' ? end - 1 : end - 2] ?? 0;
    if ((highByte & 0xfc) === 0xd8) end -= 2;
    carried = bytes.subarray(end);
    const units = order === 'utf-16le' ? bytes.subarray(0, end) : bytes.subarray(0, end).swap16();
    const text = units.toString('utf16le');
    if (!text.isWellFormed()) {
      const place = formatCount(offset + text.search(LONE_SURROGATE) * 2);
      throw new DumpError(`${name} is not valid UTF-16: half of a surrogate pair stands at byte ${place}`, {
        code: 'ENCODING',
      });
    }
    yield Buffer.from(offset === 0 ? text.replace(/^\ufeff/, '') : text);
    offset += end;
  }
  if (carried.length > 0) {
    throw new DumpError(`${name} ends in the middle of a UTF-16 character`, {
      hint: 'The file looks cut short. `split --salvage` keeps every complete row.',
      code: 'TRUNCATED',
    });
  }
}
