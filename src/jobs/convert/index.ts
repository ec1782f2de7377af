import { loadTarget } from '../../dialects/index.js';
import { Output } from '../../output/output.js';
import type { Sink } from '../../output/sink.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { checkChoice, choosesAll } from '../../selection/choice.js';
import type { Note, Notes } from '../../translate/notes.js';
import { TypeMap } from '../../translate/type-map.js';
import { refuseLosses } from './losses.js';
import { copyUnchanged, writeTranslated } from './script.js';
import { surveySource } from './source.js';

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
          ? writeTranslated(dump, source, to, selection, destination, options)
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
