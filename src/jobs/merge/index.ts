import { statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Dialect } from '../../dialects/dialect.js';
import { dumpDialects, findDialect } from '../../dialects/index.js';
import { fileStem } from '../../input/expand.js';
import { Output } from '../../output/output.js';
import type { Sink } from '../../output/sink.js';
import { refuseIfHalfReplaced } from '../../output/staged-folder.js';
import { Dump } from '../../scan/dump.js';
import { Selection, type SelectionOptions, tableMatcher, warnOfIdleExclusions } from '../../scan/selection.js';
import type { Table } from '../../scan/tables.js';
import type { Manifest } from '../../split-folder/format.js';
import { MANIFEST, readManifest } from '../../split-folder/format.js';
import { DumpError, withFileError } from '../../support/errors.js';
import { plural, round } from '../../support/format.js';
import { copyPaced, type JobOptions } from '../../support/pace.js';
import { removeScratch, scratchFolder } from '../../support/scratch.js';
import { Warnings } from '../../support/warnings.js';
import { joinParts, looseFile, type MarkedSource } from './join.js';
import { listSources, PART_NAME, plainCopy, type SourceFile, unpackArchive } from './sources.js';
import { copyInTransaction } from './transaction.js';
import { cutFileError } from './whole-files.js';

export interface MergeOptions extends JobOptions, SelectionOptions {
  /** A folder of SQL files, or an archive of one. */
  input: string;
  /** The file to write. Default: standard output. */
  output?: string;
  dialect?: string;
  /** The encoding of the files that `split` did not write. */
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
  /** Whether a header and a transaction were in fact added. */
  options: { header: boolean; transaction: boolean };
  statistics: { tables_merged: number; bytes_written: number; elapsed_secs: number; throughput_kb_per_sec: number };
  tables: string[];
  warnings: string[];
}

/** A file this small cannot hold even the line that `split` starts every file with. */
const EMPTY_FILE_BYTES = 24;

type Chunks = AsyncIterable<Uint8Array | string>;

class Merger {
  readonly warnings = new Warnings();
  private readonly selection: Selection;
  /** The tables whose files are gone or cannot be used. */
  private readonly absent: string[] = [];
  private tables: string[] = [];
  private scratchPath: string | undefined;

  constructor(private readonly options: MergeOptions) {
    this.selection = new Selection(options);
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
    const stats = withFileError('read', input, () => statSync(input));
    if (!stats.isDirectory() && !stats.isFile())
      throw new DumpError(`${input} is neither a folder nor a file`, { hint: 'Save an archive as a file first.' });
    const folder = stats.isDirectory() ? input : await unpackArchive(input, this.scratch());
    refuseIfHalfReplaced(folder);
    const manifest = readManifest(folder);
    const sources = await this.findSources(folder, manifest);
    const dialect = await this.chooseDialect(sources, manifest);
    const marked = await this.wholeFiles(sources, dialect);
    const loose = sources.filter(({ version }) => version === undefined);
    const header = marked.length === 0 && loose.length > 0 && options.header !== false;
    const transaction = this.wrapsInTransaction(manifest);
    if (marked.length > 0) {
      for (const { path } of loose)
        this.warnings.add(`${basename(path)} has no split markers, so it comes last`, 'loose');
    }

    const inputs = [input, join(folder, MANIFEST), ...sources.map(({ path }) => path)];
    const bytes = await Output.use(output, { inputs, dryRun, signal: options.signal }, async (sink) => {
      const line = (text: string | undefined): void => sink.write(text ? `${text}\n` : '');
      const picked = loose.filter(({ table }) => !table || this.selection.includes(table));
      await this.withScript(marked, loose, picked, dialect, async (script) => {
        if (header) line(`-- Merged by sql-splitter from ${plural(picked.length, 'file')}`);
        if (header) line(dialect.unorderedLoad?.before);
        if (transaction) line(dialect.transaction.begin);
        await this.copy(script, dialect, transaction, sink);
        if (transaction) line(`\n${dialect.transaction.commit}`);
        if (header) line(dialect.unorderedLoad?.after);
      });
      return sink.bytesWritten;
    });

    const { tables } = this;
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

  private async findSources(folder: string, manifest: Manifest | undefined): Promise<SourceFile[]> {
    const { input, output } = this.options;
    const all = await listSources(folder, manifest);
    if (all.length === 0 && manifest?.files.length !== 0) throw new DumpError(`${input} holds no .sql file`);
    const present = new Set(all.map(({ path }) => basename(path)));
    const gone = manifest?.files.filter(({ file }) => !present.has(file)) ?? [];
    const parts = all.filter(({ path, table }) => !table && PART_NAME.test(fileStem(path)));
    if (parts.length > 0) this.checkParts(parts, gone[0]?.file);
    for (const { file, table } of gone) {
      this.warnings.add(`${file} was written by split and is gone, so the result lacks it`, 'gone');
      if (table !== undefined) this.absent.push(table);
    }
    const listed = new Set(manifest?.files.map(({ file }) => file));
    for (const { path, version } of all) {
      // A file that split wrote may have lost even the first line, which marks it as split's.
      if (version !== undefined || !listed.has(basename(path)) || statSync(path).size > EMPTY_FILE_BYTES) continue;
      throw new DumpError(`${basename(path)} is cut short: it lacks even its first line`, { code: 'TRUNCATED' });
    }
    // The result of an earlier merge into a split folder is no input.
    const isEarlierResult = ({ path, version }: SourceFile): boolean =>
      manifest !== undefined &&
      version === undefined &&
      resolve(path) === resolve(output ?? '') &&
      !listed.has(basename(path));
    return all.filter((source) => !isEarlierResult(source));
  }

  /** A statement can run from one numbered part into the next, so they are merged all together or not at all. */
  private checkParts(parts: readonly SourceFile[], gone: string | undefined): void {
    const gap = parts.findIndex(({ path }, index) => Number(/\d+/.exec(basename(path))) !== index + 1);
    const missing = gone ?? (gap < 0 ? undefined : `part ${gap + 1}`);
    if (!missing) return;
    throw new DumpError(`${this.options.input} lacks ${missing}`, { hint: 'Numbered parts merge only all together.' });
  }

  /** Returns the files that `split` wrote. One that is cut short is an error, unless its table is not chosen. */
  private async wholeFiles(sources: readonly SourceFile[], dialect: Dialect): Promise<MarkedSource[]> {
    const whole: MarkedSource[] = [];
    for (const source of sources) {
      const { version, table } = source;
      if (version === undefined) continue;
      const name = basename(source.path);
      try {
        const path = await plainCopy(source.path, this.scratch);
        const error = await cutFileError(
          { name, path, version, isTableFile: table !== undefined },
          dialect,
          this.options,
        );
        if (error) throw error;
        whole.push({ ...source, plainPath: path });
      } catch (error) {
        const isCut = error instanceof DumpError && error.code === 'TRUNCATED';
        if (!isCut || !table || this.selection.includes(table)) throw error;
        this.warnings.add(`${error.message}; its table is not chosen, so it is passed over`, 'cut');
        this.absent.push(table.name);
      }
    }
    return whole;
  }

  private async *join(marked: readonly MarkedSource[], loose: readonly SourceFile[], dialect: Dialect): Chunks {
    yield* joinParts(marked, this.options);
    for (const [index, { path }] of loose.entries()) {
      if (index > 0 || marked.length > 0) yield '\n';
      yield* looseFile({ ...this.options, input: path }, dialect, this.warnings);
    }
  }

  /**
   * Gives `work` the script to write. A folder of `split`'s is a dump, from which tables are chosen as `extract` chooses
   * them, and a table whose file is gone is one that is left out. Another tool's files are `picked` by their names.
   */
  private async withScript(
    marked: readonly MarkedSource[],
    loose: readonly SourceFile[],
    picked: readonly SourceFile[],
    dialect: Dialect,
    work: (script: Chunks | Iterable<Buffer>) => Promise<void>,
  ): Promise<void> {
    const { options, selection, absent, warnings } = this;
    const isOneDump = marked.length > 0 || loose.some(({ table }) => !table);
    if (!isOneDump || (selection.isEverything && absent.length === 0)) {
      const all = [...marked, ...loose].flatMap(({ table }) => table ?? []);
      selection.check(all);
      warnOfIdleExclusions(options.exclude ?? [], all, warnings);
      this.tables = [...marked, ...picked].flatMap(({ table }) => table?.name ?? []);
      return work(this.join(marked, picked, dialect));
    }
    const { withChosenScript } = await import('../../selection/script.js');
    const input = this.join(marked, loose, dialect);
    await Dump.use({ signal: options.signal, input, dialect: dialect.name }, { name: options.input }, async (dump) => {
      const isAbsent = (table: Table) =>
        !table.isTable && !table.isView && table.spellings.some((each) => absent.includes(each));
      const isIdle = (pattern: string) =>
        absent.some((name) => tableMatcher([pattern])({ name, spellings: [name, name.split('.').at(-1)!] }));
      const exclude = options.exclude?.filter((pattern) => !isIdle(pattern) || /[*?]/.test(pattern));
      const choice = {
        tables: options.tables,
        exclude,
        lacksTables: absent.length > 0,
        leavesOut: isAbsent,
        isInTransaction: options.transaction,
      };
      await withChosenScript(dump, choice, (script, { plan }) => {
        const chosen = dump.registry.tables.filter((table) => plan.choice.includes(table) && !table.isStorage);
        this.tables = chosen.map(({ name }) => name);
        return work(script);
      });
      for (const warning of dump.warnings.list()) warnings.once(warning);
    });
  }

  private async copy(
    script: Chunks | Iterable<Buffer>,
    dialect: Dialect,
    inTransaction: boolean,
    sink: Sink,
  ): Promise<void> {
    async function* input(): Chunks {
      yield* script;
    }
    if (inTransaction) {
      const options = { signal: this.options.signal, input: input(), dialect: dialect.name };
      await Dump.use(options, { name: this.options.input }, (dump) => copyInTransaction(dump, sink, this.warnings));
    } else {
      await copyPaced(script, sink, this.options.signal);
    }
  }

  private async chooseDialect(sources: readonly SourceFile[], manifest: Manifest | undefined): Promise<Dialect> {
    const named = this.options.dialect ?? manifest?.dialect;
    if (named !== undefined) return findDialect(named, dumpDialects);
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
