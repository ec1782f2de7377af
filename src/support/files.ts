import { fstatSync, lstatSync, readdirSync, type Stats, statSync } from 'node:fs';

const STANDARD_NAMES = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

/** The open descriptor that a path such as `/dev/stdout` or `/dev/fd/63` stands for. */
export function descriptorNamed(path: string): number | undefined {
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d{1,4})$/.exec(path)?.[1];
  if (number !== undefined) return Number(number);
  return STANDARD_NAMES.includes(path) ? STANDARD_NAMES.indexOf(path) : undefined;
}

/** Takes a path or an open descriptor. */
export function statIfPresent(file: string | number): Stats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file) : statSync(file);
  } catch {
    return undefined;
  }
}

/** Some file systems give every file the number 0, and Windows has numbers too large to tell apart as doubles. */
export function isSameFile(first: string | number, second: string | number): boolean {
  try {
    const [a, b] = [first, second].map((file) =>
      typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true }),
    );
    return a!.ino !== 0n && a!.ino === b!.ino && a!.dev === b!.dev;
  } catch {
    return false;
  }
}

/** The empty name, for a path itself, and then the names of all that is inside it. */
export function treeOf(path: string): string[] {
  const isFolder = lstatSync(path, { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? ['', ...readdirSync(path, { recursive: true, encoding: 'utf8' })] : [''];
}

/** Whether an output's path, or the lack of one, means standard output. */
export function isStandardOutput(path: string | undefined): boolean {
  if (path === undefined || path === '-' || descriptorNamed(path) === 1) return true;
  const stats = statIfPresent(path);
  return stats !== undefined && (stats.isFIFO() || stats.isSocket()) && isSameFile(path, 1);
}
