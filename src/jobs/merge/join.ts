import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Dialect } from '../../dialects/dialect.js';
import { closerOf, ScriptWriter } from '../../output/script-writer.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { PartReader } from '../../split-folder/part-reader.js';
import { DumpError } from '../../support/errors.js';
import { Heap } from '../../support/heap.js';
import { type JobOptions, Pace } from '../../support/pace.js';
import type { Warnings } from '../../support/warnings.js';
import type { SourceFile } from './sources.js';

/** A file that `split` wrote, with the path of its plain copy. */
export interface MarkedSource extends SourceFile {
  plainPath: string;
}

/**
 * Yields the dump's own bytes, from the parts of all files in order. Each chunk is valid until the next is asked for.
 */
export async function* joinParts(sources: readonly MarkedSource[], options: JobOptions): AsyncGenerator<Uint8Array> {
  const pace = new Pace(options);
  const queue = new Heap<PartReader>((reader) => reader.part!);
  const chunks: Uint8Array[] = [];
  const sink = {
    write: (data: Uint8Array | string) => void chunks.push(typeof data === 'string' ? Buffer.from(data) : data),
  };
  let totalBytes = 0;
  let bytesRead = 0;
  for (const { path, plainPath, literal, version } of sources) {
    totalBytes += statSync(plainPath).size;
    queue.push(new PartReader(basename(path), plainPath, literal, version));
  }
  for (let reader = queue.pop(); reader; reader = queue.pop()) {
    const twin = queue.peek();
    if (reader.part !== 0 && twin?.part === reader.part) {
      throw new DumpError(`${reader.name} and ${twin?.name} both hold part ${reader.part}`, {
        hint: 'One is a copy, or comes from another split. Move it out of the folder.',
      });
    }
    const steps = reader.copy(sink);
    try {
      for (let isDone = false; !isDone; ) {
        isDone = steps.next().done ?? false;
        for (const chunk of chunks.splice(0)) {
          bytesRead += chunk.length;
          if (chunk.length > 0) yield chunk;
        }
        if (pace.isDue) await pace.turn({ bytesRead, totalBytes, table: reader.name });
      }
    } finally {
      steps.return(undefined);
    }
    if (reader.part !== undefined) queue.push(reader);
  }
  await pace.turn({ bytesRead: totalBytes, totalBytes, table: undefined });
}

/** Scans a file of another tool's, so that a cut one is noticed, its last statement ended and its delimiter taken back. */
export async function* looseFile(
  options: ReadOptions,
  dialect: Dialect,
  warnings: Warnings,
): AsyncGenerator<Uint8Array | string> {
  const dump = await Dump.open({ ...options, dialect: dialect.name });
  try {
    const ending: string[] = [];
    const script = new ScriptWriter({ add: (lines) => void ending.push(...lines) }, dialect, 'table');
    let session = dialect.initialSession;
    for await (const { statement, bytes, offset } of dump.pieces({ splitLongRows: true, embedded: false })) {
      const hasMark = offset === 0 && bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf';
      yield hasMark ? bytes.subarray(3) : bytes;
      session = statement.sessionAfter;
      if (statement.role === 'separator') script.closer = undefined;
      else if (statement.role !== 'comment') script.closer = closerOf(statement, dialect);
    }
    script.follow({ ...dialect.initialSession, delimiter: session.delimiter });
    script.enter(dialect.initialSession);
    for (const line of ending) yield `\n${line}\n`;
    for (const warning of dump.warnings.list()) warnings.once(warning);
  } finally {
    dump.close();
  }
}
