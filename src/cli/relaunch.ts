// Node reserves 10 GB of addresses for each WebAssembly memory, unless it is told otherwise when it starts.
import { addressSpaceLimit } from '../support/address-space.js';
import { descriptorNamed } from '../support/files.js';

const NO_GUARD_REGIONS = '--disable-wasm-trap-handler';
/** This much address space has room for the memories of all threads. */
const AMPLE_BYTES = 256 * 2 ** 30;
const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
/** A memory reserves all that it may ever grow to, and a job has several beside Node's own heap. */
const MEMORY_SHARE = 1 / 16;

export function needsRelaunch(): boolean {
  return (
    addressSpaceLimit() < AMPLE_BYTES &&
    !process.execArgv.includes(NO_GUARD_REGIONS) &&
    process.allowedNodeEnvironmentFlags.has(NO_GUARD_REGIONS)
  );
}

/** Runs the same command in a Node that fits under `ulimit -v`, and returns its exit code. */
export async function relaunch(signals: readonly NodeJS.Signals[]): Promise<number> {
  const [{ spawn }, { constants }] = await Promise.all([import('node:child_process'), import('node:os')]);
  const pages = Math.min(Math.floor((addressSpaceLimit() * MEMORY_SHARE) / PAGE_BYTES), MAX_PAGES);
  const args = process.argv.slice(1);
  // A shell's `<(…)` is a descriptor that the child must get too.
  const shared = [0, 1, 2, ...args.flatMap((arg) => descriptorNamed(arg.replace(/^(--\w+=|-\w)/, '')) ?? [])];
  const stdio = Array.from({ length: Math.max(...shared) + 1 }, (_, index) =>
    shared.includes(index) ? index : ('ignore' as const),
  );
  const flags = [NO_GUARD_REGIONS, `--wasm-max-mem-pages=${pages}`, ...process.execArgv];
  // The C library would reserve 64 MB for each thread.
  const env = { MALLOC_ARENA_MAX: '1', ...process.env };
  const child = spawn(process.execPath, [...flags, ...args], { stdio, env });
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal!]));
  });
}
