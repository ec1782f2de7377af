import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { DumpError } from '../support/errors.js';
import { pump } from './pump.js';

/** Unpacks with a program of the system's, or with `fallback` where there is none. */
export async function* decodeWithTool(
  [tool, ...args]: readonly [string, ...string[]],
  chunks: AsyncIterable<Buffer>,
  fallback: () => AsyncGenerator<Buffer>,
): AsyncGenerator<Buffer> {
  // Detached, the tool does not get a SIGHUP that this process outlives. It still ends when its pipes close.
  const child = spawn(tool, args, { detached: process.platform !== 'win32', windowsHide: true });
  try {
    await once(child, 'spawn');
  } catch {
    yield* fallback();
    return;
  }
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  const closed = once(child, 'close');
  try {
    yield* pump(chunks, child.stdin, child.stdout);
    const [code, signal] = await closed;
    const reason = stderr.trim().split(/[\n;]/)[0]?.replace(/^.*: /, '') || `${tool} failed`;
    if (signal) throw new DumpError(`${tool} was ended by ${signal} while it unpacked the dump`);
    if (code !== 0 && /memory/i.test(reason)) throw new DumpError(`${tool} cannot unpack the dump: ${reason}`);
    // bzip2 only warns of trailing garbage, and still exits with 0.
    if (code !== 0 || /garbage/.test(stderr)) throw new Error(reason);
  } finally {
    child.kill();
  }
}
