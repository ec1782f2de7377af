import type { Dialect } from '../../dialects/dialect.js';
import { loadTarget } from '../../dialects/index.js';
import type { Target } from '../../dialects/parts/target.js';
import { Output } from '../../output/output.js';
import type { Sink } from '../../output/sink.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { checkChoice, choosesAll } from '../../selection/choice.js';
import { type Note, Notes } from '../../translate/notes.js';
import { translateSchema } from '../../translate/script.js';
import { Translation } from '../../translate/translation.js';
import { TypeMap } from '../../translate/type-map.js';
import { noteInputWarnings, refuseLosses } from './losses.js';
import type { SurveyedSource } from './source.js';
import { surveySource } from './source.js';
import { writeRows } from './write.js';

export interface ConvertOptions extends ReadOptions, SelectionOptions {
  /** The target dialect: `mysql`, `postgres`, `sqlite` or `mssql`. */
  to: string;
  /** The file to write. Default: standard output. */
  output?: string;
  /** Fail, and write nothing, if anything would be lost. */
  strict?: boolean;
  schemaOnly?: boolean;
  dataOnly?: boolean;
  /** Type rules such as `tinyint(1)=smallint` or `orders.flags=smallint`. */
  typeMap?: readonly string[];
  /** `false` gives PostgreSQL INSERT statements instead of COPY. */
  copy?: boolean;
  dryRun?: boolean;
}

export interface ConvertResult {
  input_file: string;
  output_file: string | null;
  conversion: { from: string; to: string };
  dialect_confidence: string;
  dry_run: boolean;
  statistics: {
    statements_processed: number;
    statements_converted: number;
    statements_unchanged: number;
    statements_skipped: number;
  };
  warnings: Note[];
}

async function translate(
  dump: Dump,
  source: SurveyedSource,
  { dialect, target }: { dialect: Dialect; target: Target },
  selection: Selection,
  sink: Sink,
  options: ConvertOptions,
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
async function copyUnchanged(dump: Dump, sink: Sink): Promise<Notes> {
  const notes = new Notes();
  for await (const { bytes } of dump.pieces({ splitLongRows: true })) sink.write(bytes);
  noteInputWarnings(dump, notes, new TypeMap([]));
  return notes;
}

/** Writes a dump in another dialect. */
export async function convert(options: ConvertOptions): Promise<ConvertResult> {
  const { output, strict, dryRun = false } = options;
  checkChoice(options);
  const to = await loadTarget(options.to);
  const selection = new Selection(options);
  const hasRules = !new TypeMap(options.typeMap ?? []).isEmpty;

  return Dump.use(options, { rereadable: true }, async (dump) => {
    const isUnchanged = dump.dialect === to.dialect && choosesAll(options) && !hasRules && options.copy !== false;
    const notes = await Output.use(output, { source: dump, dryRun, signal: options.signal }, async (sink) => {
      const source = isUnchanged ? undefined : await surveySource(dump, selection, options);
      const run = async (destination: Sink): Promise<Notes> => {
        const result = await (source
          ? translate(dump, source, to, selection, destination, options)
          : copyUnchanged(dump, destination));
        if (strict) refuseLosses(result);
        return result;
      };
      // What has gone down a pipe cannot be taken back.
      if (strict && !sink.canDiscard) await run({ write: () => {} });
      return run(sink);
    });

    const processed = dump.statementCount;
    const skipped = Math.min(
      processed,
      notes.all.reduce((sum, note) => sum + (note.type === 'skipped_statement' ? note.count : 0), 0),
    );
    return {
      input_file: dump.path ?? '-',
      output_file: output ?? null,
      conversion: { from: dump.dialect.name, to: to.dialect.name },
      dialect_confidence: dump.confidence,
      dry_run: dryRun,
      statistics: {
        statements_processed: processed,
        statements_converted: isUnchanged ? 0 : processed - skipped,
        statements_unchanged: isUnchanged ? processed : 0,
        statements_skipped: skipped,
      },
      warnings: notes.all.toSorted((a, b) => a.line - b.line),
    };
  });
}
