import type { Dump } from '../../scan/dump.js';
import { DumpError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { describeDiagnostic } from '../../support/warnings.js';
import type { Notes } from '../../translate/notes.js';
import type { TypeMap } from '../../translate/type-map.js';

/** Adds the dump's own warnings to the notes, and one for each type rule that matched no column. */
export function noteInputWarnings(dump: Dump, notes: Notes, typeMap: TypeMap): void {
  for (const rule of typeMap.unused) dump.warnings.once(`the type rule "${rule}" matches no column`);
  for (const diagnostic of dump.warnings.diagnostics) {
    notes.feature('input', { line: diagnostic.line ?? 1 }, describeDiagnostic(diagnostic), {
      suggestion: 'Check that this is what you expect.',
    });
  }
}

/** Throws if anything would be lost, as `--strict` asks. */
export function refuseLosses(notes: Notes): void {
  const losses = notes.all.filter((note) => !note.harmless);
  if (losses.length === 0) return;
  const lines = losses.slice(0, 10).map(({ line, message }) => `line ${formatCount(line)}: ${message}`);
  throw new DumpError(`--strict: ${plural(losses.length, 'thing')} would not carry over, so nothing was written`, {
    hint: [
      ...lines,
      ...(losses.length > lines.length ? ['Without --strict, --dry-run --json lists them all.'] : []),
    ].join('\n'),
    line: losses[0]?.line,
    code: 'STRICT',
  });
}
