import { lstatSync, mkdirSync, renameSync, rmdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { DumpError, withFileError } from '../support/errors.js';
import { removeScratch, scratchPath } from '../support/scratch.js';
import { statIfPresent } from './output.js';

/** Files that are written out of sight, and moved into a folder together once all are whole. */
export class StagedFolder {
  /** Where to write. It is inside the target, so that moving is a rename. */
  readonly path: string;
  private readonly firstCreated: string | undefined;
  private readonly onExit = (): void => this.discard();

  constructor(readonly target: string) {
    if (statIfPresent(target)?.isDirectory() === false) {
      throw new DumpError(`cannot write into ${target}: it is a file, not a folder`);
    }
    this.firstCreated = withFileError('create', target, () => mkdirSync(resolve(target), { recursive: true }));
    this.path = scratchPath(target);
    process.on('exit', this.onExit);
    try {
      withFileError('write into', target, () => mkdirSync(this.path));
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /**
   * Moves each staged entry to its final name, and removes the entries named in `stale`. If any
   * step fails, those before it are taken back.
   */
  commit(moves: readonly (readonly [staged: string, final: string])[], stale: readonly string[] = []): void {
    const done: [from: string, to: string][] = [];
    const move = (from: string, to: string): void => {
      renameSync(from, to);
      done.push([from, to]);
    };
    withFileError('write into', this.target, () => {
      try {
        for (const name of new Set([...stale, ...moves.map(([, final]) => final)])) {
          const old = join(this.target, name);
          if (lstatSync(old, { throwIfNoEntry: false })) move(old, join(this.path, `.old-${done.length}`));
        }
        for (const [staged, final] of moves) move(join(this.path, staged), join(this.target, final));
      } catch (error) {
        for (const [from, to] of done.reverse()) renameSync(to, from);
        throw error;
      }
    });
    process.off('exit', this.onExit);
    removeScratch(this.path);
  }

  /** Removes what is staged, and the folders that were made for it if they are empty. */
  discard(): void {
    process.off('exit', this.onExit);
    removeScratch(this.path);
    if (this.firstCreated === undefined) return;
    try {
      for (let folder = resolve(this.target); folder.length >= this.firstCreated.length; folder = dirname(folder))
        rmdirSync(folder);
    } catch {
      // It has files, so it stays.
    }
  }
}
