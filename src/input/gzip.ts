import { setTimeout } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { errorMessage } from '../support/errors.js';
import { pump } from './pump.js';
import type { Source } from './source.js';
import { TrailingWhitespace } from './trailing-whitespace.js';

/** zlib treats what follows a member as another member, and needs two bytes to see that it is not one. */
const PROBE = Buffer.from('\n\n');
const NO_MEMBER = /incorrect header check/;

/** Blank bytes after the last member are passed over. A member's own last bytes may be blank, so only zlib can tell. */
export async function* decodeGzip(source: Source): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: 256 * 1024 });
  const end = new TrailingWhitespace();
  // zlib stops quietly at a zero byte between members, whatever follows it.
  let fed = 0;
  let significant = 0;
  let yielded = 0;
  let validBytes = Number.POSITIVE_INFINITY;
  async function* input(): AsyncGenerator<Buffer> {
    for await (const chunk of end.without(source.chunks())) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) significant = fed + last + 1;
      fed += chunk.length;
      yield chunk;
    }
    if (end.blanks.length === 0) return;
    yield end.blanks;
    const isWorking = () => gunzip.writable && !gunzip.readableEnded;
    while (isWorking() && gunzip.bytesWritten < fed + end.blanks.length) await setTimeout(1);
    // Inside a member that is cut short, the probe would be unpacked as data.
    validBytes = yielded + gunzip.readableLength;
    yield PROBE;
  }

  try {
    for await (const chunk of pump(input(), gunzip, gunzip)) {
      const kept = chunk.subarray(0, Math.max(validBytes - yielded, 0));
      yielded += chunk.length;
      yield kept;
    }
  } catch (error) {
    const followsMember = NO_MEMBER.test(errorMessage(error));
    const isAllRead = end.isReached && gunzip.bytesWritten >= fed && gunzip.readableLength === 0;
    if (followsMember && isAllRead) return;
    if (followsMember) throw new Error('bytes that are no gzip follow it');
    throw Number.isFinite(validBytes) ? new Error('unexpected end of file') : error;
  }
  if (gunzip.bytesWritten < significant) throw new Error('more data follows a run of zeros');
}
