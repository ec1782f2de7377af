import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Profiles } from '../rows/profile.js';
import { Kind } from '../rows/value.js';
import type { Column } from '../schema/model.js';
import { errorMessage } from '../support/errors.js';
import { type Engine, sqlName, sqlString } from './engine.js';
import { candidateTypes, type DuckType, TEXT, type TypeRange } from './types.js';

/** A file of rows in `csvNotation()`, without a header. */
export interface CsvFile {
  path: string;
  columns: readonly Column[];
}

export interface TypedColumn {
  type: DuckType;
  /** Why the column is text, if its declared type promises something else. */
  note?: string;
}

/** DuckDB drops a byte-order mark from the start of a file, even if it is a part of the first value. */
export const BYTE_ORDER_MARK = Buffer.from('\ufeff');

const FORMAT = String.raw`header = false, auto_detect = false, delim = ',', quote = '"', escape = '"', new_line = '\n',
  nullstr = '\N', allow_quoted_nulls = false, compression = 'none', hive_partitioning = false`;
const MIN_LINE = 1 << 20;

const needsTest = ({ mayNotConvert, form }: DuckType): boolean => mayNotConvert === true || form !== undefined;

function holds({ name, convert, form }: DuckType, text: string): string {
  const converts = `${convert?.(text) ?? `TRY_CAST(${text} AS ${name})`} IS NOT NULL`;
  const matches = form ? `regexp_full_match(${text}, ${sqlString(`(?s)${form}`)})` : 'true';
  return `coalesce(bool_and(${text} IS NULL OR (${matches} AND ${converts})), true)`;
}

/** Reads CSV files into DuckDB, each column as the best type that holds all of its values. */
export class CsvReader {
  constructor(
    private readonly engine: Engine,
    private readonly profiles: Profiles,
    private readonly range: TypeRange,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Chooses one type for each column, whichever of the files it is in. */
  async chooseTypes(columns: readonly Column[], files: readonly CsvFile[]): Promise<Map<Column, TypedColumn>> {
    const chosen = new Map<Column, TypedColumn>();
    const candidates = new Map(
      columns.map((column) => [column, candidateTypes(column.type, this.profiles.of(column), this.range)]),
    );
    const withCandidates = new Set(columns.filter((column) => candidates.get(column)!.length > 0));
    const best = (column: Column): DuckType => candidates.get(column)?.[0] ?? TEXT;
    for (let open = columns; open.length > 0; ) {
      const failed = new Set<Column>();
      const untested = new Set(open.filter((column) => needsTest(best(column))));
      for (const file of files) {
        const tested = file.columns.filter((column) => untested.has(column));
        if (tested.length === 0) continue;
        const tests = tested.map((column) => holds(best(column), `c${file.columns.indexOf(column)}`));
        const [verdicts] = await this.run(file, [], (source) => `SELECT ${tests.join(', ')} FROM ${source}`);
        for (const column of tested.filter((_, index) => !verdicts![index])) failed.add(column);
      }
      for (const column of failed) candidates.get(column)!.shift();
      open = [...failed];
    }
    for (const column of columns) {
      const type = best(column);
      chosen.set(column, { type, note: type === TEXT ? this.noteOn(column, withCandidates.has(column)) : undefined });
    }
    return chosen;
  }

  /** Runs what `statement` makes of a SELECT of the file's typed values. Only the columns in `names` are in it. */
  async read(
    file: CsvFile,
    types: ReadonlyMap<Column, TypedColumn>,
    names: ReadonlyMap<Column, string>,
    statement: (select: string) => string,
  ): Promise<void> {
    const chosen = file.columns.map((column) => types.get(column)?.type ?? TEXT);
    const values = chosen.flatMap(({ convert }, index) => {
      const name = names.get(file.columns[index]!);
      return name === undefined ? [] : `${convert?.(`c${index}`) ?? `c${index}`} AS ${sqlName(name)}`;
    });
    const parsed = chosen.map(({ name, convert }) => (convert ? TEXT.name : name));
    await this.run(file, parsed, (source) => statement(`SELECT ${values.join(', ')} FROM ${source}`));
  }

  private noteOn(column: Column, hadCandidates: boolean): string | undefined {
    const profile = this.profiles.of(column);
    if (profile.has(Kind.Binary)) return String.raw`mixes blobs with other values, so it is text, with blobs as \x hex`;
    const isOdd = profile.faults.has('type') || ['integer', 'decimal'].includes(column.type.kind);
    if (!hadCandidates && !isOdd) return undefined;
    return `is text, since no other type holds all of its values exactly (it is declared ${column.type.written || 'without a type'})`;
  }

  private async run(file: CsvFile, types: readonly string[], statement: (source: string) => string) {
    // Quotes are doubled and blobs are hex, so a field takes at most twice its length.
    const longest = file.columns.reduce((sum, column) => sum + this.profiles.of(column).maxLength * 2 + 16, 0);
    const line = Math.min(longest, statSync(file.path).size) + MIN_LINE;
    const columns = file.columns.map((_, index) => `c${index}: '${types[index] ?? TEXT.name}'`);
    const pattern = sqlString(resolve(file.path).replace(/[*?[]/g, '[$&]'));
    const options = `${FORMAT}, columns = {${columns.join(', ')}}, max_line_size = ${line}, buffer_size = ${line * 4}`;
    try {
      return await this.engine.run(statement(`read_csv(${pattern}, ${options})`), this.signal);
    } catch (error) {
      // The parallel reader guesses where rows start, and gives up on text that looks like rows itself.
      if (!/CSV/.test(errorMessage(error))) throw error;
      return this.engine.run(statement(`read_csv(${pattern}, ${options}, parallel = false)`), this.signal);
    }
  }
}
