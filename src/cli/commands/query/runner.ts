import { isatty } from 'node:tty';
import type { ResultSink } from '../../../jobs/query/results.js';
import type { QuerySession } from '../../../jobs/query/session.js';
import type { Output } from '../../../output/output.js';
import { DumpError } from '../../../support/errors.js';
import { formatCount, plural } from '../../../support/format.js';
import { drain } from '../../../support/outlet.js';
import type { Terminal } from '../../terminal.js';
import type { Format } from './formats.js';
import { printerFor } from './printers.js';

export interface Destination {
  output: Output;
  format: Format;
  isStandardOutput: boolean;
}

/** Runs statements for the command line and the prompt, and reports the dump's warnings and unreadable rows. */
export class Runner {
  /** This is set once an answer lacked rows of the dump, or a piped statement failed. */
  isIncomplete = false;

  constructor(
    readonly session: QuerySession,
    readonly terminal: Terminal,
    private readonly showsTiming: boolean,
  ) {}

  printer({ output, format, isStandardOutput }: Destination): ResultSink {
    const write = (text: string): void => {
      this.terminal.stopProgress();
      output.write(text);
      if (isStandardOutput) output.flush();
    };
    return printerFor(format, write, isStandardOutput && isatty(1));
  }

  /** Returns the number of rows, if the statement has a result. */
  async run(sql: string, sink: ResultSink, signal?: AbortSignal): Promise<number | undefined> {
    try {
      const { rowCount, loadSeconds, querySeconds } = await this.session.run(sql, sink, signal);
      const source = this.session.isCached ? ' from the cache' : '';
      if (this.showsTiming)
        this.terminal.say(`Loaded${source} in ${loadSeconds.toFixed(3)} s, query ran in ${querySeconds.toFixed(3)} s`);
      return rowCount;
    } finally {
      this.report();
      await drain();
    }
  }

  report(): void {
    const { terminal } = this;
    const { warnings, unread, unreadCount } = this.session.takeFindings();
    terminal.stopProgress();
    terminal.warn(...warnings);
    if (unreadCount === 0) return;
    this.isIncomplete = true;
    const places = unread.map(({ table, line, message }) => `line ${formatCount(line)} (${table}): ${message}`);
    if (unreadCount > unread.length) places.push('`sql-splitter validate` counts and lists more of them.');
    const message = `${plural(unreadCount, 'row')} of the dump cannot be read, and no answer includes ${unreadCount === 1 ? 'it' : 'them'}`;
    terminal.error(new DumpError(message, { hint: places.join('\n') }));
  }
}
