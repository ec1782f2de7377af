export interface ErrorDetails {
  /** The next step that the user can take. */
  hint?: string;
  line?: number;
  table?: string;
  /** A stable name for the kind of fault, such as `TRUNCATED`. */
  code?: string;
  cause?: unknown;
}

/** Bad input, a failed check or a failed write: something to tell the user, not a bug. */
export class DumpError extends Error {
  readonly hint: string | undefined;
  readonly line: number | undefined;
  readonly table: string | undefined;
  readonly code: string | undefined;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.name = 'DumpError';
    this.hint = details.hint;
    this.line = details.line;
    this.table = details.table;
    this.code = details.code;
  }
}

/** An error for options that make no sense, alone or together. */
export class UsageError extends DumpError {
  override name = 'UsageError';
}

const systemFaults: Record<string, [cause: string, hint?: string]> = {
  ENOENT: ['no such file or folder'],
  EACCES: ['permission denied'],
  EPERM: ['permission denied'],
  EISDIR: ['it is a folder', 'Name a file.'],
  ENOTDIR: ['a part of the path is a file, not a folder'],
  EEXIST: ['a file is in the way'],
  EROFS: ['the file system is read-only'],
  ENOSPC: ['the disk is full', 'Earlier output is unchanged. Free some space or write elsewhere.'],
  EDQUOT: ['the disk quota is used up', 'Earlier output is unchanged. Free some space or write elsewhere.'],
  EFBIG: ['the file is larger than this system allows', 'Earlier output is unchanged.'],
  EMFILE: ['too many files are open', 'Raise the limit with `ulimit -n`.'],
  ENAMETOOLONG: ['the name is too long'],
  ELOOP: ['its links lead in a circle'],
  EIO: ['the device reports an input/output error'],
  EBUSY: ['it is in use, or is a mount point'],
  EBADF: ['it is not open for that'],
  EPIPE: ['its reader has gone'],
};

const NOT_UTF8 = ['its name is not in UTF-8', 'Rename it, or give it on standard input.'] as const;

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Puts an operating system error into words: `cannot read dump.sql: permission denied`. */
export function fileError(action: string, path: string, error: unknown): DumpError {
  if (error instanceof DumpError) return error;
  const code = errorCode(error);
  // Node puts this character in place of the bytes of a name that it cannot decode.
  const isMisnamed = code === 'ENOENT' && path.includes('\ufffd');
  const [reason, hint] = isMisnamed ? NOT_UTF8 : (systemFaults[code ?? ''] ?? [errorMessage(error)]);
  return new DumpError(`cannot ${action} ${path}: ${reason}`, { hint, code, cause: error });
}

const NO_MEMORY = /out of memory|allocation failed|could not allocate|unable to grow|maximum memory size/i;

/** Turns an error that the system caused into a `DumpError`, and returns any other as it is. */
export function explained(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof DumpError) return error;
  const { syscall, path = 'a file' } = error as NodeJS.ErrnoException;
  if (syscall) return fileError(syscall === 'read' || syscall === 'write' ? syscall : 'use', path, error);
  if (!(error instanceof RangeError) || !NO_MEMORY.test(error.message)) return error;
  return new DumpError(`the system gives no more memory (${error.message})`, {
    hint: 'Raise `ulimit -v` if it is set. A program that uses the library under that limit needs `node --disable-wasm-trap-handler`.',
    code: 'ENOMEM',
    cause: error,
  });
}

export function withFileError<T>(action: string, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(action, path, error);
  }
}
