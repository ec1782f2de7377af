import { statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Dialect } from '../../dialects/dialect.js';
import { dumpDialects, findDialect } from '../../dialects/index.js';
import { fileStem } from '../../input/expand.js';
import { refuseIfHalfReplaced } from '../../output/staged-folder.js';
import { Dump } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { MANIFEST, type Manifest, readManifest } from '../../split-folder/format.js';
import { DumpError, withFileError } from '../../support/errors.js';
import type { JobOptions } from '../../support/pace.js';
import { removeScratch, scratchFolder } from '../../support/scratch.js';
import type { Warnings } from '../../support/warnings.js';
import type { MarkedSource } from './join.js';
import { listSources, PART_NAME, plainCopy, type SourceFile, unpackArchive } from './sources.js';
import { cutFileError } from './whole-files.js';

/** A file this small cannot hold even the line that `split` starts every file with. */
const EMPTY_FILE_BYTES = 24;

export interface FolderOptions extends JobOptions, SelectionOptions {
  input: string;
  output?: string;
  dialect?: string;
  encoding?: string;
}

/** The files of a folder, checked and ready to join. */
export interface MergeFolder {
  dialect: Dialect;
  manifest: Manifest | undefined;
  /** The files that `split` wrote. */
  marked: MarkedSource[];
  /** The files that another tool wrote. */
  loose: SourceFile[];
  /** The loose files that are chosen by their names. */
  picked: SourceFile[];
  /** The tables whose files are gone or cannot be used. */
  absent: string[];
  /** Every path that is read, none of which the output may replace. */
  inputs: string[];
}

/** Reads a folder or an archive for `work`, and then removes whatever had to be unpacked. */
export async function withFolder<T>(
  options: FolderOptions,
  warnings: Warnings,
  work: (folder: MergeFolder) => Promise<T>,
): Promise<T> {
  const reader = new FolderReader(options, warnings);
  try {
    return await work(await reader.read());
  } finally {
    reader.dispose();
  }
}

class FolderReader {
  private readonly selection: Selection;
  private readonly absent: string[] = [];
  private scratchPath: string | undefined;

  constructor(
    private readonly options: FolderOptions,
    private readonly warnings: Warnings,
  ) {
    this.selection = new Selection(options);
  }

  private readonly scratch = (): string => {
    this.scratchPath ??= scratchFolder();
    return this.scratchPath;
  };

  dispose(): void {
    if (this.scratchPath) removeScratch(this.scratchPath);
  }

  async read(): Promise<MergeFolder> {
    const { input } = this.options;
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
    const picked = loose.filter(({ table }) => !table || this.selection.includes(table));
    const inputs = [input, join(folder, MANIFEST), ...sources.map(({ path }) => path)];
    return { dialect, manifest, marked, loose, picked, absent: this.absent, inputs };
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
}

export function warnOfLooseFiles({ marked, loose }: MergeFolder, warnings: Warnings): void {
  if (marked.length === 0) return;
  for (const { path } of loose) warnings.add(`${basename(path)} has no split markers, so it comes last`, 'loose');
}
