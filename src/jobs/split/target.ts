import { existsSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { archiveKind, writeArchive } from '../../output/archive.js';
import { Output, refuseToOverwrite } from '../../output/output.js';
import { StagedFolder } from '../../output/staged-folder.js';
import { DumpError, withFileError } from '../../support/errors.js';
import { hasFormatLine } from '../merge/sources.js';
import { MANIFEST, type Manifest, readManifest } from './format.js';

/** The folder or archive that a split writes. Nothing in it changes before `commit`. */
export class SplitTarget {
  private readonly staged: StagedFolder;
  private readonly archive: ReturnType<typeof archiveKind>;
  private readonly earlier: Manifest | undefined;
  private count = 0;

  constructor(
    private readonly path: string,
    private readonly input: string | undefined,
  ) {
    this.archive = archiveKind(path);
    if (this.archive) refuseToOverwrite(path, [input]);
    else this.earlier = readManifest(path);
    this.staged = new StagedFolder(this.archive ? dirname(path) : path);
  }

  newPath(): string {
    return join(this.staged.path, String(this.count++));
  }

  /** `paths` are the staged files, in the manifest's order. */
  async commit(manifest: Manifest, paths: readonly string[], signal?: AbortSignal): Promise<void> {
    const manifestPath = this.newPath();
    withFileError('write', this.path, () => writeFileSync(manifestPath, `${JSON.stringify(manifest, undefined, 1)}\n`));
    const entries = manifest.files.map(({ file }, index) => ({ path: paths[index]!, name: file }));
    entries.push({ path: manifestPath, name: MANIFEST });
    const { archive } = this;
    if (archive) {
      const sized = entries.map((entry) => ({ ...entry, size: statSync(entry.path).size }));
      await Output.use(this.path, {}, (output) => writeArchive(archive, sized, output, signal));
      return;
    }
    const stale = this.earlier?.files.map(({ file }) => file) ?? [];
    await this.checkReplaceable(stale, manifest);
    this.staged.commit(
      entries.map(({ path, name }) => [basename(path), name]),
      stale,
    );
  }

  private async checkReplaceable(stale: readonly string[], manifest: Manifest): Promise<void> {
    const ours = new Set(stale);
    for (const name of new Set([...stale, ...manifest.files.map(({ file }) => file)])) {
      const path = join(this.path, name);
      if (!existsSync(path)) continue;
      refuseToOverwrite(path, [this.input]);
      if (statSync(path).isFile() && (ours.has(name) || (await hasFormatLine(path)))) continue;
      throw new DumpError(`cannot write ${path}: it is there already, and split did not write it`, {
        hint: 'Move it away, or choose another folder with -o. Nothing was changed.',
      });
    }
  }

  discard(): void {
    this.staged.discard();
  }
}
