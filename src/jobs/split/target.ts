import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { archiveKind, writeArchive } from '../../output/archive.js';
import { Output } from '../../output/output.js';
import { refuseToOverwrite } from '../../output/replacing.js';
import { StagedFolder } from '../../output/staged-folder.js';
import type { Dump } from '../../scan/dump.js';
import { formatOf, sqlFileNames } from '../../split-folder/files.js';
import type { Manifest } from '../../split-folder/format.js';
import { MANIFEST, readManifest } from '../../split-folder/format.js';
import { DumpError, errorCode, withFileError } from '../../support/errors.js';
import { statIfPresent } from '../../support/files.js';

/** A damaged file is not known to be one of `split`'s. One that cannot be read may be, and that is an error. */
function unlessUnreadable(error: unknown): undefined {
  if (/^E[A-Z]+$/.test(errorCode(error) ?? '')) throw error;
  return undefined;
}

/** The folder or archive that a split writes. Nothing in it changes before `commit`. */
export class SplitTarget {
  private readonly staged: StagedFolder;
  private readonly archive: ReturnType<typeof archiveKind>;
  private readonly earlier: Manifest | undefined;
  private count = 0;

  constructor(
    private readonly path: string,
    private readonly dump: Dump,
  ) {
    this.archive = archiveKind(path);
    if (this.archive) refuseToOverwrite(path, [dump.path]);
    else this.earlier = readManifest(path);
    this.staged = new StagedFolder(this.archive ? dirname(path) : path);
  }

  newPath(): string {
    return join(this.staged.path, String(this.count++));
  }

  /** `paths` are the staged files, in the manifest's order. */
  async commit(
    manifest: Manifest,
    paths: readonly string[],
    options: { signal?: AbortSignal; salvage?: boolean },
  ): Promise<void> {
    const { signal, salvage } = options;
    const manifestPath = this.newPath();
    withFileError('write', this.path, () => writeFileSync(manifestPath, `${JSON.stringify(manifest, undefined, 1)}\n`));
    const entries = manifest.files.map(({ file }, index) => ({ path: paths[index]!, name: file }));
    entries.push({ path: manifestPath, name: MANIFEST });
    const { archive } = this;
    if (archive) {
      if (statIfPresent(this.path)?.size) this.dump.refuseIfFailed(this.path, salvage);
      await Output.use(this.path, { source: this.dump, isBinary: true, signal }, (output) =>
        writeArchive(archive, entries, output, options),
      );
      return;
    }
    const stale = await this.findStale(manifest);
    if (stale.length > 0) this.dump.refuseIfFailed(this.path, salvage);
    await this.staged.commit(
      entries.map(({ path, name }) => [basename(path), name]),
      { stale, warnings: this.dump.warnings, signal },
    );
  }

  /** Returns the files of an earlier split, which are replaced. Throws if another's file has a name that is needed. */
  private async findStale(manifest: Manifest): Promise<string[]> {
    const listed = new Set(this.earlier?.files.map(({ file }) => file));
    const needed = new Set(manifest.files.map(({ file }) => file));
    const stale: string[] = [];
    for (const name of new Set([...listed, ...needed, ...(this.earlier ? [] : sqlFileNames(this.path))])) {
      const path = join(this.path, name);
      const stats = statIfPresent(path);
      if (!stats) continue;
      if (needed.has(name)) refuseToOverwrite(path, [this.dump.path]);
      const isOurs = stats.isFile() && (await formatOf(path, listed.has(name)).catch(unlessUnreadable)) !== undefined;
      if (isOurs && (listed.has(name) || needed.has(name))) {
        refuseToOverwrite(path, [this.dump.path]);
        stale.push(name);
      } else if (isOurs) {
        this.dump.warnings.add(`${path} is from another split, or a copy; it stays, and merge would read it`, 'left');
      } else if (needed.has(name)) {
        throw new DumpError(`cannot write ${path}: it is there already, and split did not write it`, {
          hint: 'Move it away, or choose another folder with -o. Nothing was changed.',
        });
      }
    }
    return stale;
  }

  discard(): void {
    this.staged.discard();
  }
}
