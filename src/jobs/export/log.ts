import type { Sink } from '../../output/sink.js';
import { formatCount } from '../../support/format.js';

export interface ExportMessage {
  severity: 'error' | 'warning';
  message: string;
  line?: number;
  /** The position in the dump, in bytes after decompression. */
  offset?: number;
  table?: string;
}

/** The result carries this many messages of each severity. The log file has them all. */
const MAX_KEPT = 100;

/**
 * Writes errors.log, which has a line for each row that was not read, and for each thing that was changed or left out.
 */
export class ExportLog {
  readonly counts = { error: 0, warning: 0 };
  readonly kept: ExportMessage[] = [];

  constructor(private readonly sink: Sink) {}

  add(entry: ExportMessage): void {
    const { severity, line, offset, table, message } = entry;
    if (++this.counts[severity] <= MAX_KEPT) this.kept.push(entry);
    const place = [
      line !== undefined && `line ${line}`,
      offset !== undefined && `byte offset ${offset}`,
      table !== undefined && `table ${table}`,
    ];
    const text = [severity, place.filter(Boolean).join(', '), message].filter(Boolean).join(': ');
    this.sink.write(`${text.replace(/\p{Cc}/gu, (character) => JSON.stringify(character).slice(1, -1))}\n`);
  }

  warn(entry: Omit<ExportMessage, 'severity'>, count = 1): void {
    this.add({
      ...entry,
      severity: 'warning',
      message: count > 1 ? `${entry.message} (${formatCount(count)} in all)` : entry.message,
    });
  }
}
