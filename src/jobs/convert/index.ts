import { findWriting, type Writing } from '../../dialects/writing.js';
import { Output, type Sink } from '../../output/output.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { checkChoice, choosesAll } from '../../selection/choice.js';
import { DumpError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { type Note, Notes } from '../../translate/notes.js';
import { translateSchema } from '../../translate/script.js';
import { Translation } from '../../translate/translation.js';
import { TypeMap } from '../../translate/type-map.js';
import { type Survey, survey } from './survey.js';
import { writeRows } from './write.js';

export interface ConvertOptions extends ReadOptions, SelectionOptions {
  /** `mysql`, `postgres`, `sqlite` or `mssql`. */
  to: string;
  /** A file. Default: standard output. */
  output?: string;
  /** Fail, and write nothing, if anything would be lost. */
  strict?: boolean;
  schemaOnly?: boolean;
  dataOnly?: boolean;
  /** Rules such as `tinyint(1)=smallint` or `orders.flags=smallint`. */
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

function noteTheRest(dump: Dump, notes: Notes, typeMap: TypeMap): void {
  for (const rule of typeMap.unused) dump.warnings.once(`the type rule "${rule}" matches no column`);
  for (const message of dump.warnings.list()) {
    const line = Number(/\bline ([\d,]+)/.exec(message)?.[1]?.replaceAll(',', '') ?? 1);
    notes.feature('input', { line }, message, { suggestion: 'Check that this is what you expect.' });
  }
}

function refuseLosses(notes: Notes): void {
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

async function translate(
  dump: Dump,
  source: Survey,
  writing: Writing,
  selection: Selection,
  sink: Sink,
  options: ConvertOptions,
): Promise<Notes> {
  const { schemaOnly = false, dataOnly = false } = options;
  const notes = new Notes();
  const typeMap = new TypeMap(options.typeMap ?? []);
  const translation = new Translation(source, writing, notes, {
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
  sink.write(
    `-- Converted from ${dump.dialect.title} to ${writing.dialect.title} by sql-splitter\n${writing.header}\n`,
  );
  if (!dataOnly) section(script.beforeRows, '\n\n');
  if (!schemaOnly) {
    sink.write('\n');
    await writeRows(dump, source, translation, sink, {
      copy: options.copy !== false && writing.can.copy === true,
      dataOnly,
    });
    section(script.counters, '\n');
  }
  if (!dataOnly) section(script.afterRows, '\n');
  if (!dataOnly) section(script.remarks, '\n\n');
  if (writing.footer) section([writing.footer], '');
  noteTheRest(dump, notes, typeMap);
  return notes;
}

/** A dump in the target's own dialect is best left as it is. */
async function copyUnchanged(dump: Dump, sink: Sink): Promise<Notes> {
  const notes = new Notes();
  for await (const { bytes } of dump.pieces({ splitLongRows: true })) sink.write(bytes);
  noteTheRest(dump, notes, new TypeMap([]));
  return notes;
}

/** Writes a dump in another dialect. */
export async function convert(options: ConvertOptions): Promise<ConvertResult> {
  const { output, strict, dryRun = false } = options;
  checkChoice(options);
  const writing = findWriting(options.to);
  const selection = new Selection(options);
  const hasRules = !new TypeMap(options.typeMap ?? []).isEmpty;

  return Dump.use(options, { rereadable: true }, async (dump) => {
    const isUnchanged = dump.dialect === writing.dialect && choosesAll(options) && !hasRules && options.copy !== false;
    const notes = await Output.use(output, { source: dump, dryRun, signal: options.signal }, async (sink) => {
      const source = isUnchanged ? undefined : await survey(dump, selection, options);
      const run = async (target: Sink): Promise<Notes> => {
        const result = await (source
          ? translate(dump, source, writing, selection, target, options)
          : copyUnchanged(dump, target));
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
      conversion: { from: dump.dialect.name, to: writing.dialect.name },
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
