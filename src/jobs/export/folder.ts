import { mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type PooledFile, WriterPool } from '../../output/pool.js';
import { type CommitOptions, StagedFolder } from '../../output/staged-folder.js';
import type { Dump } from '../../scan/dump.js';
import { DumpError, withFileError } from '../../support/errors.js';
import { isSameFile, statIfPresent, treeOf } from '../../support/files.js';
import { isScratchName } from '../../support/scratch.js';

/** The names that an export writes at the top of its folder, which a later export replaces. */
const ENTRIES = ['data', 'psql', 'schema.sql', 'load.sql', 'manifest.json', 'errors.log'];

function checkTarget(path: string, force: boolean, input: string | undefined): void {
  if (!statIfPresent(path)?.isDirectory()) return;
  const names = withFileError('read', path, () => readdirSync(path)).filter((name) => !isScratchName(name));
  if (names.length > 0 && !force) {
    throw new DumpError(`${path} is not empty`, {
      hint: 'Choose another folder, or pass --force to replace an earlier export in it.',
    });
  }
  const holder = ENTRIES.find((name) =>
    treeOf(join(path, name)).some((inner) => isSameFile(join(path, name, inner), input ?? 0)),
  );
  if (holder)
    throw new DumpError(`cannot replace ${join(path, holder)}: that would delete the input`, {
      hint: 'Choose another folder.',
    });
}

/** The folder of an export. Files are written under numbers, and get their names once the tables have theirs. */
export class ExportFolder {
  private readonly staged: StagedFolder | undefined;
  private readonly pool: WriterPool;
  private readonly entries = new Set<string>();
  private count = 0;

  constructor(
    private readonly path: string,
    options: { force?: boolean; dryRun?: boolean; input: string | undefined },
  ) {
    checkTarget(path, options.force ?? false, options.input);
    this.staged = options.dryRun ? undefined : new StagedFolder(path);
    this.pool = new WriterPool({ name: path });
  }

  readonly newFile = (): PooledFile => this.pool.file(this.staged && join(this.staged.path, String(this.count++)));

  /** Writes all that is held back. */
  flush(): void {
    this.pool.finish();
  }

  /** Returns where the file of this name is staged, or undefined in a dry run. */
  pathFor(name: string): string | undefined {
    if (!this.staged) return undefined;
    const path = join(this.staged.path, name);
    withFileError('write into', this.path, () => mkdirSync(dirname(path), { recursive: true }));
    this.entries.add(name.split('/')[0]!);
    return path;
  }

  /** Makes sure that a flushed file exists, even if it is empty. */
  touch({ path }: PooledFile): void {
    if (path) withFileError('write into', this.path, () => writeFileSync(path, '', { flag: 'a' }));
  }

  /** Gives a flushed file its name. */
  name(file: PooledFile, name: string): void {
    const path = this.pathFor(name);
    this.touch(file);
    if (path) withFileError('write into', this.path, () => renameSync(file.path!, path));
  }

  write(name: string, text: string): void {
    const path = this.pathFor(name);
    if (path) withFileError('write', join(this.path, name), () => writeFileSync(path, text));
  }

  async commit(dump: Dump, options: CommitOptions): Promise<void> {
    if (!this.staged) return;
    const hadExport = statIfPresent(join(this.path, 'manifest.json')) !== undefined;
    if (hadExport) dump.refuseIfEmpty(this.path);
    const moves = [...this.entries].map((name) => [name, name] as const);
    await this.staged.commit(moves, { ...options, stale: hadExport ? ENTRIES : [] });
  }

  discard(): void {
    this.pool.close();
    this.staged?.discard();
  }
}
