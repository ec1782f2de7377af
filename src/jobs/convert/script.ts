import type { Dialect } from '../../dialects/dialect.js';
import type { Target } from '../../dialects/parts/target.js';
import type { Sink } from '../../output/sink.js';
import type { Dump } from '../../scan/dump.js';
import type { Selection } from '../../scan/selection.js';
import { Notes } from '../../translate/notes.js';
import { translateSchema } from '../../translate/script.js';
import { Translation } from '../../translate/translation.js';
import { TypeMap } from '../../translate/type-map.js';
import { noteInputWarnings } from './losses.js';
import type { SurveyedSource } from './source.js';
import { writeRows } from './write.js';

interface ScriptOptions {
  schemaOnly?: boolean;
  dataOnly?: boolean;
  typeMap?: readonly string[];
  copy?: boolean;
}

/** Writes the dump in the target's dialect: tables, then rows, then constraints. Returns what did not carry over. */
export async function writeTranslated(
  dump: Dump,
  source: SurveyedSource,
  { dialect, target }: { dialect: Dialect; target: Target },
  selection: Selection,
  sink: Sink,
  options: ScriptOptions,
): Promise<Notes> {
  const { schemaOnly = false, dataOnly = false } = options;
  const notes = new Notes();
  const typeMap = new TypeMap(options.typeMap ?? []);
  const translation = new Translation(source, dialect, target, notes, {
    includes: (table) => selection.includes(table),
    needsKeysFirst: ({ table }) => source.upserted.has(table),
    isPartial: !selection.isEverything,
    typeMap,
  });
  const script = translateSchema(translation);
  if (dataOnly) notes.clear();
  const section = (statements: readonly string[], gap: string): void => {
    if (statements.length > 0) sink.write(`\n${statements.join(gap)}\n`);
  };
  sink.write(`-- Converted from ${dump.dialect.title} to ${dialect.title} by sql-splitter\n${target.header}\n`);
  if (!dataOnly) section(script.beforeRows, '\n\n');
  if (!schemaOnly) {
    sink.write('\n');
    await writeRows(dump, source, translation, sink, {
      copy: options.copy !== false && target.can.copy === true,
      dataOnly,
    });
    section(script.counters, '\n');
  }
  if (!dataOnly) section(script.afterRows, '\n');
  if (!dataOnly) section(script.remarks, '\n\n');
  if (target.footer) section([target.footer], '');
  noteInputWarnings(dump, notes, typeMap);
  return notes;
}

/** A dump in the target's own dialect is best left as it is. */
export async function copyUnchanged(dump: Dump, sink: Sink): Promise<Notes> {
  const notes = new Notes();
  for await (const { bytes } of dump.pieces({ splitLongRows: true })) sink.write(bytes);
  noteInputWarnings(dump, notes, new TypeMap([]));
  return notes;
}
