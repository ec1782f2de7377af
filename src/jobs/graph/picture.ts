import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { buffer, text } from 'node:stream/consumers';
import { DumpError } from '../../support/errors.js';

/** Draws a diagram as PNG or PDF. That takes fonts, which only the system's Graphviz has. */
export async function toPicture(dot: string, format: 'png' | 'pdf', warn: (message: string) => void): Promise<Buffer> {
  const child = spawn('dot', [`-T${format}`], { windowsHide: true });
  await once(child, 'spawn').catch((cause) => {
    const hint = 'Install Graphviz, or write .svg or .html, which need nothing more.';
    throw new DumpError(`${format.toUpperCase()} needs the program dot, which cannot be started`, { hint, cause });
  });
  const stop = () => child.kill();
  process.on('exit', stop);
  // If dot ends before it has read all its input, its exit code says so.
  child.stdin.on('error', () => {}).end(dot);
  const [picture, remarks, [code]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  process.off('exit', stop);
  const [remark] = remarks.trim().split('\n');
  if (code !== 0) throw new DumpError(`dot could not draw the diagram${remark ? `: ${remark}` : ''}`);
  if (remark) warn(`dot says: ${remark}`);
  return picture;
}
