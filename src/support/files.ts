import { constants, fstatSync, lstatSync, readdirSync, type Stats, statSync } from 'node:fs';

const STANDARD_NAMES = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

/** Returns the open descriptor that a path such as `/dev/stdout` or `/dev/fd/63` stands for. */
export function descriptorNamed(path: string): number | undefined {
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d{1,4})$/.exec(path)?.[1];
  if (number !== undefined) return Number(number);
  return STANDARD_NAMES.includes(path) ? STANDARD_NAMES.indexOf(path) : undefined;
}

/** Node's own descriptors are among the first, and have the numbers that the caller left free. */
const OWN_DESCRIPTORS = 32;

/**
 * Returns whether a descriptor is one that the caller opened. Node's own are no files at all, or pipes that it reads
 * too.
 */
export function isInherited(descriptor: number): boolean {
  if (descriptor < STANDARD_NAMES.length) return true;
  const stats = statIfPresent(descriptor);
  if (!stats?.isFIFO()) return stats !== undefined && (stats.isFile() || stats.isSocket() || stats.isCharacterDevice());
  const isReadOnly = (other: number) => !(lstatSync(`/dev/fd/${other}`).mode & constants.S_IWUSR);
  return !Array.from({ length: OWN_DESCRIPTORS }).some(
    (_, other) => isSameFile(other, descriptor) && isReadOnly(other),
  );
}

/** Returns the stats of a path or an open descriptor, or undefined if they cannot be read. */
export function statIfPresent(file: string | number): Stats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file) : statSync(file);
  } catch {
    return undefined;
  }
}

/**
 * Returns an id that all names of one file share, or undefined where the file system numbers no file. It uses bigints
 * because Windows has inode numbers too large for doubles.
 */
export function identityOf(file: string | number): string | undefined {
  try {
    const { dev, ino } =
      typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    return ino === 0n ? undefined : `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

export function isSameFile(first: string | number, second: string | number): boolean {
  const identity = identityOf(first);
  return identity !== undefined && identity === identityOf(second);
}

/** Lists a path and everything inside it by relative name. The path itself comes first, as the empty name. */
export function treeOf(path: string): string[] {
  const isFolder = lstatSync(path, { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? ['', ...readdirSync(path, { recursive: true, encoding: 'utf8' })] : [''];
}

/** Returns whether an output's path, or the lack of one, means standard output. */
export function isStandardOutput(path: string | undefined): boolean {
  if (path === undefined || path === '-' || descriptorNamed(path) === 1) return true;
  const stats = statIfPresent(path);
  return stats !== undefined && (stats.isFIFO() || stats.isSocket()) && isSameFile(path, 1);
}
