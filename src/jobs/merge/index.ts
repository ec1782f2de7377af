import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Dialect } from '../../dialects/dialect.js';
import { findDialect } from '../../dialects/index.js';
import { fileStem } from '../../input/expand.js';
import { Output } from '../../output/output.js';
import { Dump } from '../../scan/dump.js';
import { Handover } from '../../scan/handover.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { DumpError, withFileError } from '../../support/errors.js';
import { plural, round } from '../../support/format.js';
import { Heap } from '../../support/heap.js';
import { type JobOptions, Pace } from '../../support/pace.js';
import { removeScratch, scratchFolder } from '../../support/scratch.js';
import { Warnings } from '../../support/warnings.js';
import { warnOfIdleExclusions } from '../split/filter.js';
import { type Manifest, readManifest } from '../split/format.js';
import { PartReader } from './part-reader.js';
import { listSources, PART_NAME, plainCopy, type SourceFile, unpackArchive } from './sources.js';

export interface MergeOptions extends JobOptions, SelectionOptions {
  /** A folder of SQL files, or an archive of one. */
  input: string;
  /** A file. Default: standard output. */
  output?: string;
  dialect?: string;
  /** Of files that `split` did not write. */
  encoding?: string;
  /** Wraps the result in one transaction. */
  transaction?: boolean;
  /** `false` leaves out the comment and key-check lines that files from another tool get. */
  header?: boolean;
  dryRun?: boolean;
}

export interface MergeResult {
  input_dir: string;
  output_file: string | null;
  dialect: string;
  dry_run: boolean;
  /** What was in fact added. */
  options: { header: boolean; transaction: boolean };
  statistics: { tables_merged: number; bytes_written: number; elapsed_secs: number; throughput_kb_per_sec: number };
  tables: string[];
  warnings: string[];
}

class Merger {
  readonly warnings = new Warnings();
  private readonly pace: Pace;
  private scratchPath: string | undefined;

  constructor(private readonly options: MergeOptions) {
    this.pace = new Pace(options);
  }

  private readonly scratch = (): string => {
    this.scratchPath ??= scratchFolder();
    return this.scratchPath;
  };

  dispose(): void {
    if (this.scratchPath) removeScratch(this.scratchPath);
  }

  async run(): Promise<MergeResult> {
    const { options } = this;
    const { input, output, dryRun = false } = options;
    const started = performance.now();
    const isFolder = withFileError('read', input, () => statSync(input)).isDirectory();
    const folder = isFolder ? input : await unpackArchive(input, this.scratch());
    const manifest = readManifest(folder);
    const sources = await this.chooseSources(folder, manifest);
    const dialect = await this.chooseDialect(sources, manifest);
    const marked = sources.filter((source) => source.isMarked);
    const loose = sources.filter((source) => !source.isMarked);
    const header = marked.length === 0 && loose.length > 0 && options.header !== false;
    const transaction = this.wrapsInTransaction(manifest);
    if (marked.length > 0) {
      for (const { path } of loose)
        this.warnings.add(`${basename(path)} has no split markers, so it comes last`, 'loose');
    }

    const inputs = [input, ...sources.map(({ path }) => path)];
    const bytes = await Output.use(output, { inputs, dryRun }, async (sink) => {
      const line = (text: string | undefined): void => sink.write(text ? `${text}\n` : '');
      if (header) line(`-- Merged by sql-splitter from ${plural(loose.length, 'file')}`);
      if (header) line(dialect.unorderedLoad?.before);
      if (transaction) line(dialect.transaction.begin);
      await this.joinParts(marked, sink);
      for (const source of loose) await this.copyLoose(source, dialect, transaction, sink);
      if (transaction) line(`\n${dialect.transaction.commit}`);
      if (header) line(dialect.unorderedLoad?.after);
      return sink.bytesWritten;
    });

    const tables = sources.flatMap(({ table }) => table?.name ?? []);
    const seconds = (performance.now() - started) / 1000;
    return {
      input_dir: input,
      output_file: output ?? null,
      dialect: dialect.name,
      dry_run: dryRun,
      options: { header, transaction },
      statistics: {
        tables_merged: tables.length,
        bytes_written: bytes,
        elapsed_secs: round(seconds, 3),
        throughput_kb_per_sec: round(bytes / 1024 / seconds, 1),
      },
      tables,
      warnings: this.warnings.list(),
    };
  }

  private async chooseSources(folder: string, manifest: Manifest | undefined): Promise<SourceFile[]> {
    const { input, output } = this.options;
    const all = await listSources(folder, manifest);
    if (all.length === 0 && manifest?.files.length !== 0) throw new DumpError(`${input} holds no .sql file`);
    const present = new Set(all.map(({ path }) => basename(path)));
    const selection = new Selection(this.options);
    const gone = manifest?.files.filter(({ file }) => !present.has(file)) ?? [];
    const parts = all.filter(({ path, table }) => !table && PART_NAME.test(fileStem(path)));
    if (parts.length > 0) this.checkParts(parts, gone[0]?.file, selection);
    for (const { file } of gone)
      this.warnings.add(`${file} was written by split and is gone, so the result lacks it`, 'gone');
    // The result of an earlier merge into a split folder is no input.
    const isEarlierResult = ({ path, isMarked }: SourceFile): boolean => {
      return (
        manifest !== undefined &&
        !isMarked &&
        resolve(path) === resolve(output ?? '') &&
        !manifest.files.some(({ file }) => file === basename(path))
      );
    };
    const tables = all.flatMap(({ table }) => table ?? []);
    selection.check(tables);
    warnOfIdleExclusions(this.options.exclude ?? [], tables, this.warnings);
    return all.filter((source) => !isEarlierResult(source) && (!source.table || selection.includes(source.table)));
  }

  /** A statement can run from one numbered part into the next, so they are merged all together or not at all. */
  private checkParts(parts: readonly SourceFile[], gone: string | undefined, selection: Selection): void {
    const { input } = this.options;
    if (!selection.isEverything) {
      throw new DumpError(`${input} holds numbered parts, from which merge cannot pick tables`, {
        hint: 'Merge it whole, and split the result with --tables or --exclude.',
      });
    }
    const gap = parts.findIndex(({ path }, index) => Number(/\d+/.exec(basename(path))) !== index + 1);
    const missing = gone ?? (gap < 0 ? undefined : `part ${gap + 1}`);
    if (missing) throw new DumpError(`${input} lacks ${missing}`, { hint: 'Numbered parts merge only all together.' });
  }

  private async chooseDialect(sources: readonly SourceFile[], manifest: Manifest | undefined): Promise<Dialect> {
    const named = this.options.dialect ?? manifest?.dialect;
    if (named !== undefined) return findDialect(named);
    let guess: Dialect | undefined;
    for (const { path } of sources.slice(0, 20)) {
      const { dialect, confidence } = await Dump.use(
        { input: path, encoding: this.options.encoding },
        {},
        async (dump) => dump,
      );
      if (confidence === 'high') return dialect;
      if (confidence === 'medium' || !guess) guess = dialect;
    }
    if (!guess) throw new DumpError(`no file of ${this.options.input} is left to merge`);
    return guess;
  }

  private wrapsInTransaction(manifest: Manifest | undefined): boolean {
    if (!this.options.transaction) return false;
    if (manifest?.transactions) this.warnings.once('the dump has a transaction of its own, so none was added');
    return !manifest?.transactions;
  }

  private async joinParts(sources: readonly SourceFile[], sink: Output): Promise<void> {
    const queue = new Heap<PartReader>((reader) => reader.part!);
    let totalBytes = 0;
    for (const { path, literal } of sources) {
      const plain = await plainCopy(path, this.scratch);
      totalBytes += statSync(plain).size;
      queue.push(new PartReader(basename(path), plain, literal));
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
          if (this.pace.isDue) await this.pace.turn({ bytesRead: sink.bytesWritten, totalBytes, table: reader.name });
        }
      } finally {
        steps.return(undefined);
      }
      if (reader.part !== undefined) queue.push(reader);
    }
    await this.pace.turn({ bytesRead: totalBytes, totalBytes, table: undefined });
  }

  /** Scans a file of another tool's, so that a cut one is noticed, its last statement ended and its delimiter taken back. */
  private async copyLoose({ path }: SourceFile, dialect: Dialect, inTransaction: boolean, sink: Output): Promise<void> {
    await Dump.use({ ...this.options, input: path, dialect: dialect.name }, {}, async (dump) => {
      let closer = '';
      let session = dialect.initialSession;
      if (sink.bytesWritten > 0) sink.write('\n');
      for await (const { statement, bytes, offset } of dump.pieces({ splitLongRows: true, embedded: false })) {
        if (inTransaction && statement.role === 'transaction') {
          this.warnings.once("left out the files' own BEGIN and COMMIT, which cannot stand inside one transaction");
          continue;
        }
        const hasMark = offset === 0 && bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf';
        sink.write(hasMark ? bytes.subarray(3) : bytes);
        session = statement.sessionAfter;
        if (statement.role === 'separator') closer = '';
        else if (statement.role !== 'comment')
          closer = dialect.batchEnd ?? (statement.lacksTerminator ? statement.session.delimiter : '');
      }
      if (closer) sink.write(`\n${closer}\n`);
      const handover = new Handover(dialect, 'table');
      handover.follow({ ...dialect.initialSession, delimiter: session.delimiter });
      for (const line of handover.enter(dialect.initialSession)) sink.write(`\n${line}\n`);
      for (const warning of dump.warnings.list()) this.warnings.once(warning);
    });
  }
}

/** Joins a folder of SQL files into one dump. A folder that `split` wrote gives back its input, byte for byte. */
export async function merge(options: MergeOptions): Promise<MergeResult> {
  const merger = new Merger(options);
  try {
    return await merger.run();
  } finally {
    merger.dispose();
  }
}
