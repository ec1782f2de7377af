import { formatCount } from './format.js';

/** Collects a job's warnings. Repeats of one kind become a count beside the first. */
export class Warnings {
  private readonly entries = new Map<string, { message: string; count: number }>();

  add(message: string, kind = message): void {
    const entry = this.entries.get(kind);
    if (entry) entry.count++;
    else this.entries.set(kind, { message, count: 1 });
  }

  /** Adds a warning whose repeats are not worth counting. */
  once(message: string, kind = message): void {
    if (!this.entries.has(kind)) this.add(message, kind);
  }

  list(): string[] {
    return [...this.entries.values()].map(({ message, count }) =>
      count > 1 ? `${message} (and ${formatCount(count - 1)} more like it)` : message,
    );
  }
}
