// These are the checks and steps that come before a file is replaced by a rename.
import { accessSync, chmodSync, chownSync, closeSync, constants, fsync, openSync, type Stats, statSync } from 'node:fs';
import { DumpError, errorCode } from '../support/errors.js';
import { identityOf, statIfPresent } from '../support/files.js';
import type { Warnings } from '../support/warnings.js';

/** How file systems say that they have no owners, modes or syncing, or that only root may do this. */
const NOT_POSSIBLE = ['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'];
/** A journalling file system commits concurrent syncs together, so this many run at once. */
const SYNCS_AT_ONCE = 16;

/** The inputs of all the jobs in a run on several files. */
let sharedInputs: ReadonlySet<string> = new Set();

/** Keeps each job that `work` runs from replacing another one's input. */
export async function withSharedInputs<T>(identities: ReadonlySet<string>, work: () => Promise<T>): Promise<T> {
  sharedInputs = identities;
  try {
    return await work();
  } finally {
    sharedInputs = new Set();
  }
}

/**
 * Throws if the output is one of the inputs. `undefined` among the inputs is standard input, and `target` may be an
 * open descriptor.
 */
export function refuseToOverwrite(
  name: string,
  inputs: readonly (string | undefined)[] = [],
  target: string | number = name,
): void {
  const identity = statIfPresent(target)?.isFile() ? identityOf(target) : undefined;
  if (identity === undefined) return;
  const isOwn = inputs.some((input) => identityOf(input ?? 0) === identity);
  if (!isOwn && !sharedInputs.has(identity)) return;
  throw new DumpError(`cannot write ${name}: it is ${isOwn ? 'the input' : 'one of the inputs'}`, {
    hint: 'Choose another output name.',
  });
}

/** A rename asks only for the folder's permission, where `>` and `cp` ask for the file's. */
export function refuseIfProtected(path: string): void {
  try {
    accessSync(path, constants.W_OK);
  } catch (error) {
    const code = errorCode(error);
    if (code !== 'EACCES' && code !== 'EPERM') throw error;
    throw new DumpError(`cannot replace ${path}: it is write-protected`, {
      hint: 'Nothing was changed. Write elsewhere, or remove it first.',
      code,
    });
  }
}

function attempt(change: () => void): boolean {
  try {
    change();
    return true;
  } catch (error) {
    if (!NOT_POSSIBLE.includes(errorCode(error) ?? '')) throw error;
    return false;
  }
}

/** Gives a staged file or folder the owner, group and mode of the one that it replaces, which is called `name`. */
export function inheritAccess(path: string, old: Stats, name: string, warnings: Warnings | undefined): void {
  const { uid, gid } = statSync(path);
  const keepsGroup = gid === old.gid || attempt(() => chownSync(path, -1, old.gid));
  // If the group cannot be kept, the new group gets no more rights than everyone had.
  const withoutGroup = old.mode & (0o707 | ((old.mode & 0o007) << 3));
  const mask = old.isDirectory() ? 0o7777 : 0o777;
  attempt(() => chmodSync(path, (keepsGroup ? old.mode : withoutGroup) & mask));
  const keepsOwner = uid === old.uid || attempt(() => chownSync(path, old.uid, -1));
  if (keepsOwner && keepsGroup) return;
  warnings?.add(
    `${name} gets this user's ${keepsOwner ? 'group' : 'account as its owner'}, since only root can keep its own`,
    'owner',
  );
}

/**
 * Flushes a file to the disk. Without that, a power cut can keep a rename and lose the bytes, which leaves neither the
 * old file nor the new.
 */
export function syncOpenFile(descriptor: number): Promise<void> {
  return new Promise((resolve, reject) => {
    fsync(descriptor, (error) => (error && !NOT_POSSIBLE.includes(error.code ?? '') ? reject(error) : resolve()));
  });
}

async function syncFile(path: string): Promise<void> {
  const descriptor = openSync(path, 'r+');
  await syncOpenFile(descriptor).finally(() => closeSync(descriptor));
}

export async function syncFiles(paths: readonly string[]): Promise<void> {
  for (let at = 0; at < paths.length; at += SYNCS_AT_ONCE) {
    await Promise.all(paths.slice(at, at + SYNCS_AT_ONCE).map(syncFile));
  }
}
