import type { Sink } from '../../output/sink.js';
import { Dump } from '../../scan/dump.js';
import { plural } from '../../support/format.js';
import { copyPaced } from '../../support/pace.js';
import type { Warnings } from '../../support/warnings.js';
import type { FolderOptions, MergeFolder } from './folder.js';
import type { MergedScript } from './script.js';
import { copyInTransaction } from './transaction.js';

/** The lines that a merge adds around its script. */
export interface Wrapping {
  header: boolean;
  transaction: boolean;
}

/** Only another tool's files get a header, and a dump with a transaction of its own gets no second one. */
export function chooseWrapping(
  { marked, loose, manifest }: MergeFolder,
  asked: Partial<Wrapping>,
  warnings: Warnings,
): Wrapping {
  if (asked.transaction && manifest?.transactions)
    warnings.once('the dump has a transaction of its own, so none was added');
  return {
    header: marked.length === 0 && loose.length > 0 && asked.header !== false,
    transaction: Boolean(asked.transaction) && !manifest?.transactions,
  };
}

interface WriteContext {
  folder: MergeFolder;
  wrapping: Wrapping;
  options: FolderOptions;
  warnings: Warnings;
}

export async function writeScript(script: MergedScript, sink: Sink, context: WriteContext): Promise<void> {
  const { dialect, picked } = context.folder;
  const { header, transaction } = context.wrapping;
  const line = (text: string | undefined): void => sink.write(text ? `${text}\n` : '');

  if (header) {
    line(`-- Merged by sql-splitter from ${plural(picked.length, 'file')}`);
    line(dialect.unorderedLoad?.before);
  }
  if (transaction) {
    line(dialect.transaction.begin);
    await copyWithoutCommits(script, sink, context);
    line(`\n${dialect.transaction.commit}`);
  } else {
    await copyPaced(script, sink, context.options.signal);
  }
  if (header) line(dialect.unorderedLoad?.after);
}

/** The script is scanned as a dump, to find the statements that would end the transaction. */
function copyWithoutCommits(
  script: MergedScript,
  sink: Sink,
  { folder, options, warnings }: WriteContext,
): Promise<void> {
  async function* chunks(): AsyncGenerator<Uint8Array | string> {
    yield* script;
  }
  const read = { signal: options.signal, input: chunks(), dialect: folder.dialect.name };
  return Dump.use(read, { name: options.input }, (dump) => copyInTransaction(dump, sink, warnings));
}
