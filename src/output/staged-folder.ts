import { closeSync, existsSync, fsyncSync, lstatSync, mkdirSync, openSync, renameSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { DumpError, fileError, withFileError } from '../support/errors.js';
import { statIfPresent, treeOf } from '../support/files.js';
import { type JobOptions, Pace } from '../support/pace.js';
import { removeScratch, scratchPath } from '../support/scratch.js';
import type { Warnings } from '../support/warnings.js';
import { makeFolder } from './make-folder.js';
import { refuseArchiveName } from './names.js';
import { inheritAccess, refuseIfProtected, syncFiles } from './replacing.js';

/**
 * This folder holds the earlier files while the new ones are moved in. It is never cleared away, since it may be their
 * only copy.
 */
const REPLACED = '.sql-splitter-replaced';

type Move = readonly [staged: string, final: string];

export interface CommitOptions extends Pick<JobOptions, 'signal'> {
  /** The entries to remove although nothing takes their place. */
  stale?: readonly string[];
  warnings?: Warnings;
}

/** Throws if a run ended in the moment when it had moved only some of its files into a folder. */
export function refuseIfHalfReplaced(folder: string): void {
  const earlier = join(folder, REPLACED);
  if (!existsSync(earlier)) return;
  throw new DumpError(`${folder} may lack files: a run was cut off while it moved them in, or is doing so now`, {
    hint: `The files that it replaced are in ${earlier}. Move back those that you want, and remove that folder.`,
  });
}

/**
 * Makes the renames durable before the earlier files are removed. Windows and some network systems cannot sync a
 * folder.
 */
function syncFolder(path: string): void {
  try {
    const descriptor = openSync(path, 'r');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // The files themselves are synced.
  }
}

/** Files that are written out of sight, and moved into a folder together once all are whole. */
export class StagedFolder {
  /** The folder to write into. It is inside the target, so that moving is a rename. */
  readonly path: string;
  private readonly removeNewFolders: () => void;
  private readonly onExit = (): void => this.discard();

  constructor(readonly target: string) {
    if (statIfPresent(target)?.isDirectory() === false) {
      throw new DumpError(`cannot write into ${target}: it is a file, not a folder`);
    }
    refuseArchiveName(target);
    refuseIfHalfReplaced(target);
    this.removeNewFolders = makeFolder(target);
    this.path = scratchPath(target);
    process.on('exit', this.onExit);
    try {
      // The files may prove to replace private ones.
      withFileError('write into', target, () => mkdirSync(this.path, { mode: 0o700 }));
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** Moves each staged entry to its final name. If any step fails, those before it are taken back. */
  async commit(moves: readonly Move[], { stale = [], warnings, signal }: CommitOptions = {}): Promise<void> {
    const names = new Set([...stale, ...moves.map(([, final]) => final)]);
    try {
      const old = [...names].filter((name) => lstatSync(join(this.target, name), { throwIfNoEntry: false }));
      if (old.length > 0) await this.prepareToReplace(old, moves, warnings);
      await new Pace({ signal }).turn();
      this.swap(old, moves);
    } catch (error) {
      throw signal?.aborted ? error : fileError('write into', this.target, error);
    }
    process.off('exit', this.onExit);
    removeScratch(this.path);
  }

  /** Removes what is staged, and the folders that were made for it if they are empty. */
  discard(): void {
    process.off('exit', this.onExit);
    removeScratch(this.path);
    this.removeNewFolders();
  }

  private async prepareToReplace(old: readonly string[], moves: readonly Move[], warnings?: Warnings): Promise<void> {
    for (const name of old) {
      const paths = treeOf(join(this.target, name)).map((inner) => join(this.target, name, inner));
      for (const path of paths.filter(existsSync)) refuseIfProtected(path);
    }
    const entries = moves.flatMap(([staged, final]) =>
      treeOf(join(this.path, staged)).map((inner) => {
        const from = join(this.path, staged, inner);
        return { from, to: join(this.target, final, inner), isFile: lstatSync(from).isFile() };
      }),
    );
    await syncFiles(entries.flatMap(({ from, isFile }) => (isFile ? from : [])));
    for (const { from, to, isFile } of entries) {
      const earlier = statIfPresent(to);
      // What a link leads to may be on another file system, where no rename reaches.
      if (earlier && lstatSync(to).isSymbolicLink())
        warnings?.add(`${to} was a link, and is replaced itself; what it led to is unchanged`, 'link');
      if (earlier?.isFile() === isFile) inheritAccess(from, earlier, to, warnings);
    }
  }

  /** Moves the old entries out and the new ones in. It is synchronous, so that no signal can end it half-way. */
  private swap(old: readonly string[], moves: readonly Move[]): void {
    const earlier = join(this.target, REPLACED);
    const done: [from: string, to: string][] = [];
    const move = (from: string, to: string): void => {
      renameSync(from, to);
      done.push([from, to]);
    };
    refuseIfHalfReplaced(this.target);
    mkdirSync(earlier, { mode: 0o700 });
    try {
      for (const name of old) move(join(this.target, name), join(earlier, name));
      for (const [staged, final] of moves) move(join(this.path, staged), join(this.target, final));
      if (old.length > 0) syncFolder(this.target);
      move(earlier, join(this.path, REPLACED));
    } catch (error) {
      this.takeBack(done, earlier, error);
      throw error;
    }
  }

  private takeBack(done: [from: string, to: string][], earlier: string, cause: unknown): void {
    try {
      for (const [from, to] of done.reverse()) renameSync(to, from);
      rmdirSync(earlier);
    } catch {
      const { message, code } = fileError('write into', this.target, cause);
      throw new DumpError(message, { hint: `Not all earlier files could be moved back: see ${earlier}.`, code, cause });
    }
  }
}
