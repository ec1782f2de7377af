import { fstatSync } from 'node:fs';
import type { ChalkInstance } from 'chalk';
import { findDialect, scriptDialects } from '../dialects/index.js';
import { refuseToOverwrite } from '../output/replacing.js';
import type { ReadOptions } from '../scan/dump.js';
import { DumpError, errorCode, errorMessage, explained, fileError, UsageError } from '../support/errors.js';
import { isStandardOutput } from '../support/files.js';
import { drain, Outlet } from '../support/outlet.js';
import { requirePackage } from '../support/packages.js';
import type { ProgressDisplay } from './progress.js';
import { printable } from './table.js';

type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';

const STDIN = 0;
const STDOUT = 1;
const STDERR = 2;

/** Asks the descriptor first, because loading `node:tty` costs start-up time. */
function isTerminal(descriptor: number): boolean {
  if (!fstatSync(descriptor).isCharacterDevice()) return false;
  return requirePackage<typeof import('node:tty')>('node:tty').isatty(descriptor);
}

/** Returns a label such as `MySQL (detected)`. */
export function describeDialect(dialect: string, confidence: string = 'given'): string {
  const { title } = findDialect(dialect, scriptDialects);
  if (confidence === 'given') return title;
  return confidence === 'low' ? `${title} (a guess; name it with --dialect)` : `${title} (detected)`;
}

/** A command prints only through this class. Pass users' text through `printable` before `say` and `print`. */
export class Terminal {
  /** This is true if any standard stream is a terminal. */
  readonly isAttached = [STDIN, STDOUT, STDERR].some(isTerminal);
  private readonly outlets = new Map([STDOUT, STDERR].map((descriptor) => [descriptor, new Outlet(descriptor)]));
  private summaryDescriptor = STDOUT;
  private progress: ProgressDisplay | undefined;

  private constructor(private readonly chalk: ChalkInstance | undefined) {}

  static async open(): Promise<Terminal> {
    const mayColour =
      !process.env.NO_COLOR && process.env.TERM !== 'dumb' && (isTerminal(STDOUT) || isTerminal(STDERR));
    return new Terminal(mayColour ? new (await import('chalk')).Chalk({ level: 1 }) : undefined);
  }

  /**
   * Reserves standard output for the command's data, unless `--output` names a file. Messages then go to
   * standard error, and `--json` is refused, because it needs standard output for itself.
   */
  reserveOutput(flags: { output?: string; json?: boolean; 'dry-run'?: boolean }): void {
    const usesStdout = isStandardOutput(flags.output) && !flags['dry-run'];
    if (usesStdout && flags.json)
      throw new UsageError('--json needs --output, since the data would go to standard output too');
    if (usesStdout) this.summaryDescriptor = STDERR;
  }

  /** Returns the options that every job takes, with a progress display if the flags ask for one. */
  async readOptions(
    input: string,
    flags: { dialect?: string; encoding?: string; progress?: boolean },
  ): Promise<ReadOptions & { input: string }> {
    if (input === '-' && process.stdin.isTTY)
      throw new UsageError('standard input is a terminal', { hint: 'Name a file, or pipe a dump in.' });
    this.refuseToPrintInto(input);
    this.stopProgress();
    const progress = flags.progress
      ? await (await import('./progress.js')).startProgress(this.printProgressLine)
      : undefined;
    this.progress = progress;
    return { input, dialect: flags.dialect, encoding: flags.encoding, onProgress: progress?.update };
  }

  refuseToPrintInto(input: string): void {
    refuseToOverwrite('standard output', [input === '-' ? undefined : input], STDOUT);
  }

  stopProgress(): void {
    this.progress?.stop();
    this.progress = undefined;
  }

  /** Styles text for `say`. */
  style(style: Style, text: string): string {
    return this.paint(this.summaryDescriptor, style, text);
  }

  /** Prints a line of a summary. */
  say(line = ''): void {
    this.write(this.summaryDescriptor, line);
  }

  /** Prints a line of the command's data, always on standard output. */
  print(line: string): void {
    this.write(STDOUT, line);
  }

  /** Prints JSON on standard output, or with `isBesideData` wherever summaries go. */
  json(document: unknown, isBesideData = false): void {
    this.write(isBesideData ? this.summaryDescriptor : STDOUT, JSON.stringify(document, undefined, 2));
  }

  warn(...messages: string[]): void {
    for (const message of messages)
      this.write(STDERR, `${this.paint(STDERR, 'yellow', 'warning:')} ${printable(message)}`);
  }

  /** Prints a warning with lines of detail. */
  warnAbout(message: string, details: readonly string[]): void {
    this.warn(message);
    for (const line of details) this.write(STDERR, `  ${printable(line)}`);
  }

  /** Prints an error that did not stop the command. */
  fault(message: string, details: readonly string[]): void {
    this.error(new DumpError(message, { hint: details.map(printable).join('\n') }));
  }

  error(given: unknown): void {
    const error = explained(given);
    const isKnown = error instanceof DumpError;
    const hint = isKnown
      ? error.hint
      : 'This is a bug in sql-splitter. Please report it; SQL_SPLITTER_DEBUG=1 shows where it happened.';
    this.write(STDERR, `${this.paint(STDERR, 'red', 'error:')} ${printable(errorMessage(error))}`);
    for (const line of hint?.split('\n') ?? []) this.write(STDERR, `  ${printable(line)}`);
    if (process.env.SQL_SPLITTER_DEBUG && error instanceof Error) this.write(STDERR, error.stack ?? '');
  }

  /** Throws if something could not be printed. A reader that has gone is no failure: the work was done without it. */
  async finish(): Promise<void> {
    this.stopProgress();
    await drain();
    for (const [descriptor, { failure }] of this.outlets) {
      const name = descriptor === STDOUT ? 'standard output' : 'standard error';
      if (!failure || errorCode(failure) === 'EPIPE') continue;
      const { message, code } = fileError('write', name, failure);
      throw new DumpError(message, { hint: 'The work itself was done.', code, cause: failure });
    }
  }

  /** Prints a line of progress, and leaves the display running. */
  private readonly printProgressLine = (line: string): void =>
    this.outlets.get(STDERR)!.write(Buffer.from(`${line}\n`));

  private paint(descriptor: number, style: Style, text: string): string {
    return this.chalk && isTerminal(descriptor) ? this.chalk[style](text) : text;
  }

  private write(descriptor: number, line: string): void {
    this.stopProgress();
    this.outlets.get(descriptor)!.write(Buffer.from(`${line}\n`));
  }
}
