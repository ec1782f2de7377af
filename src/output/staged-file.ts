import { closeSync, lstatSync, openSync, readlinkSync, realpathSync, renameSync, type Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { keepScratch, removeScratch, scratchPath } from '../support/scratch.js';
import type { Warnings } from '../support/warnings.js';
import { FileWriter } from './file-writer.js';
import { makeFolder } from './make-folder.js';
import { inheritAccess, refuseIfProtected, syncOpenFile } from './replacing.js';

/** The number of links that Linux follows before it gives up. */
const MAX_LINKS = 40;

/** Returns where a name leads, even through a link to a file that is not there yet. */
function followLinks(path: string): string {
  let target = path;
  for (let links = 0; lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink(); links++) {
    if (links === MAX_LINKS) throw Object.assign(new Error('ELOOP'), { code: 'ELOOP' });
    target = resolve(realpathSync(dirname(target)), readlinkSync(target));
  }
  return target;
}

/** A file that is written under a hidden name, and gets its own only once it is whole. */
export class StagedFile {
  private readonly target: string;
  private readonly path: string;
  private readonly writer = new FileWriter();
  private readonly removeNewFolders: () => void;
  private descriptor: number | undefined;
  private readonly onExit = (): void => this.discard();

  /** `old` is the file that has the name now. */
  constructor(
    name: string,
    readonly old: Stats | undefined,
    warnings: Warnings | undefined,
  ) {
    if (old) refuseIfProtected(name);
    this.target = followLinks(name);
    this.removeNewFolders = makeFolder(dirname(this.target));
    this.path = scratchPath(dirname(this.target));
    process.on('exit', this.onExit);
    try {
      this.descriptor = openSync(this.path, 'wx', old ? 0o600 : 0o666);
      if (old) inheritAccess(this.path, old, name, warnings);
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  write(bytes: Uint8Array): void {
    this.writer.write(this.descriptor!, bytes);
  }

  /** Returns once all is written, and on the disk if it is to replace a file. */
  async finish(): Promise<void> {
    this.writer.finish();
    if (this.old) await syncOpenFile(this.descriptor!);
    this.close();
  }

  commit(): void {
    renameSync(this.path, this.target);
    keepScratch(this.path);
    process.off('exit', this.onExit);
  }

  /** Removes the staged file. After `commit` it does nothing. */
  discard(): void {
    process.off('exit', this.onExit);
    try {
      this.close();
    } catch {
      // A failed write no longer matters, since the file is being discarded.
    }
    removeScratch(this.path);
    this.removeNewFolders();
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    this.writer.stop();
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
