// Tells a file of a split folder that was cut short from one that is whole, before any of it is written.

import { closeSync, fstatSync, openSync } from 'node:fs';
import type { Dialect } from '../../dialects/dialect.js';
import { Dump } from '../../scan/dump.js';
import { END_LINE, MARKER_PREFIX } from '../../split-folder/format.js';
import { ChunkReader } from '../../support/chunk-reader.js';
import { DumpError, withFileError } from '../../support/errors.js';
import type { JobOptions } from '../../support/pace.js';

const END_MARKER = new RegExp(`${MARKER_PREFIX}${END_LINE}[ \\r]*(\\n|$)`);
const STEP = 4096;
const OVERLAP = 64;

/** The marker is the last line unless someone has added to the file, so the search starts at the end. */
function hasEndMarker(path: string, name: string): boolean {
  const descriptor = withFileError('read', name, () => openSync(path, 'r'));
  try {
    const reader = new ChunkReader(descriptor, name);
    const { size } = fstatSync(descriptor);
    for (let end = size, step = STEP; end > 0; end -= step, step = STEP * 32) {
      const text = reader.read(Math.max(end - step, 0), Math.min(end + OVERLAP, size)).toString('latin1');
      // A line that is cut by the end of this stretch is no marker, whatever it starts with.
      if (END_MARKER.test(end + OVERLAP < size ? `${text}.` : text)) return true;
    }
    return false;
  } finally {
    closeSync(descriptor);
  }
}

/** Format 1 has no end marker, so a cut shows only in what it leaves open. */
async function openEnd(
  path: string,
  dialect: Dialect,
  isTableFile: boolean,
  options: JobOptions,
): Promise<string | undefined> {
  return Dump.use({ signal: options.signal, input: path, dialect: dialect.name }, {}, async (dump) => {
    let open: string | undefined;
    let isLocked = false;
    for await (const { statement, ...piece } of dump.pieces({ splitLongRows: true, allowCut: true })) {
      if (piece.part === 'cut') return 'inside a statement';
      if (statement.role === 'comment' || piece.part === 'rows') continue;
      const { inTransaction, settings } = statement.sessionAfter;
      if (statement.type.includes('LOCK_TABLE'))
        isLocked = statement.type === 'LOCK_TABLE' && dialect.naming.qualifier === 'database';
      open = undefined;
      if (isLocked) open = 'while its table is locked';
      if (inTransaction || [...settings.values()].some(({ mustUndo }) => mustUndo)) open = 'without its closing lines';
      if (statement.lacksTerminator) open = 'inside a statement';
    }
    // Only a table's file is closed by `split`. The others end as the dump did.
    return isTableFile ? open : undefined;
  });
}

/** Returns an error if a file that `split` wrote is cut short. `path` is its plain copy. */
export async function cutFileError(
  { name, path, version, isTableFile }: { name: string; path: string; version: number; isTableFile: boolean },
  dialect: Dialect,
  options: JobOptions,
): Promise<DumpError | undefined> {
  const lacksMarker = version > 1 && !hasEndMarker(path, name);
  const where = version === 1 ? await openEnd(path, dialect, isTableFile, options) : undefined;
  if (!lacksMarker && !where) return undefined;
  const sign = lacksMarker ? `lacks its last line, "${MARKER_PREFIX.trim()} ${END_LINE}"` : `ends ${where}`;
  return new DumpError(`${name} is cut short: it ${sign}`, {
    hint: 'Nothing was written. Copy the file again, or leave its table out with --exclude. `extract --salvage` keeps its complete rows.',
    code: 'TRUNCATED',
  });
}
