import { formatCount } from './format.js';

/** Where in a dump something is. */
interface Place {
  line?: number;
  table?: string;
  column?: string;
}

/** Something that a user should know of, as data. */
export interface Diagnostic extends Place {
  /** The kind of warning. Repeats of one kind are counted, and only the first is kept. */
  code: string;
  message: string;
  count: number;
  /** The message names the dump already, so a job with two dumps need not put a name before it. */
  namesDump?: boolean;
}

type Details = Omit<Diagnostic, 'code' | 'message' | 'count'>;

/** Returns a diagnostic as the sentence that results and terminals show. */
export function describeDiagnostic({ message, count }: Diagnostic): string {
  return count > 1 ? `${message} (and ${formatCount(count - 1)} more like it)` : message;
}

/** Collects a job's warnings. */
export class Warnings {
  private readonly byCode = new Map<string, Diagnostic>();

  add(message: string, code = message, details: Details = {}): void {
    const known = this.byCode.get(code);
    if (known) known.count++;
    else this.byCode.set(code, { code, message, count: 1, ...details });
  }

  /** Adds a warning whose repeats are not worth counting. */
  once(message: string, code = message, details: Details = {}): void {
    if (!this.byCode.has(code)) this.add(message, code, details);
  }

  get diagnostics(): Diagnostic[] {
    return [...this.byCode.values()];
  }

  list(): string[] {
    return this.diagnostics.map(describeDiagnostic);
  }
}
