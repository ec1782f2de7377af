import type { Target } from '../../dialects/parts/target.js';
import { type OutputColumn, RowWriter } from '../../rows/writer.js';
import type { Column } from '../../schema/model.js';
import { csvNotation, formatText, jsonNotation, type Notation } from '../../sql/notation.js';
import { UsageError } from '../../support/errors.js';

export interface FormatOptions {
  /** The format of the data files. Default: `csv`. */
  format?: 'csv' | 'tsv' | 'jsonl' | 'parquet';
  /** The field delimiter of CSV and TSV, which is one ASCII character. */
  delimiter?: string;
  /** What stands for NULL in CSV and TSV. Default: `\N`. */
  nullMarker?: string;
  /** `false` leaves out the row of column names. */
  header?: boolean;
  /** Write for Excel, with a byte-order mark, CRLF, empty cells for NULL, and no cell that is a formula. */
  spreadsheet?: boolean;
  /** `false` writes no schema.sql and no load.sql, and changes no value for PostgreSQL's sake. */
  postgresDdl?: boolean;
}

const FORMULA = /^[=+\-@\t\r]/;

/** Whether a spreadsheet could take text that starts with this byte for a formula. */
export const startsFormula = (byte: number): boolean => FORMULA.test(String.fromCharCode(byte));

function checkOptions({ format = 'csv', delimiter, nullMarker, header, spreadsheet }: FormatOptions): void {
  const isDelimited = format === 'csv' || format === 'tsv';
  if (!isDelimited && (delimiter !== undefined || nullMarker !== undefined || header === false || spreadsheet)) {
    throw new UsageError(
      `--delimiter, --null-marker, --no-header and --spreadsheet are for CSV and TSV, not ${format}`,
    );
  }
  if (delimiter !== undefined && !/^[\x01-\x09\x0b\x0c\x0e-\x20!#-*,/:-@[\]^_`{-~]$/.test(delimiter)) {
    throw new UsageError(
      '--delimiter takes one ASCII character that is no letter, digit, sign, point, quote or backslash',
    );
  }
  const separator = delimiter ?? (format === 'tsv' ? '\t' : ',');
  if (
    nullMarker !== undefined &&
    (/["\r\n]|^(-?[\d.]+|true|false|\\x[\da-f]*|\\\.)$/.test(nullMarker) || nullMarker.includes(separator))
  ) {
    throw new UsageError(
      '--null-marker cannot hold a quote, a line break or the delimiter, or look like a number or a blob',
    );
  }
}

/** How the data files of one export are written. */
export class ExportFormat {
  readonly name: NonNullable<FormatOptions['format']>;
  readonly delimiter: string;
  readonly nullMarker: string;
  readonly hasHeader: boolean;
  readonly isSpreadsheet: boolean;
  /** PostgreSQL is to load these very files. */
  readonly isLoadable: boolean;
  /** Which unusual values the files may keep. */
  readonly holds: Target['holds'];
  private readonly notation: Notation;
  private readonly lineEnd: string;

  constructor(options: FormatOptions) {
    checkOptions(options);
    const { format = 'csv', spreadsheet = false } = options;
    const isDelimited = format === 'csv' || format === 'tsv';
    this.name = format;
    this.delimiter = options.delimiter ?? (format === 'tsv' ? '\t' : ',');
    this.nullMarker = options.nullMarker ?? (spreadsheet ? '' : '\\N');
    this.hasHeader = isDelimited && options.header !== false;
    this.isSpreadsheet = spreadsheet;
    this.isLoadable = isDelimited && !spreadsheet && options.postgresDdl !== false;
    this.holds = { badDates: this.isLoadable || format === 'parquet' ? 'infinite' : 'all', nonFinite: 'all' };
    this.lineEnd = spreadsheet ? '\r\n' : '\n';
    const csv = csvNotation(this.delimiter, this.nullMarker);
    this.notation =
      format === 'jsonl'
        ? jsonNotation
        : { ...csv, escapes: { ...csv.escapes, ...(this.isLoadable ? { '\0': null } : {}) } };
  }

  /** What each file starts with. */
  start(names: readonly string[]): string {
    const cells = names.map((name) =>
      formatText(this.isSpreadsheet && FORMULA.test(name) ? `'${name}` : name, this.notation),
    );
    return `${this.isSpreadsheet ? '\ufeff' : ''}${this.hasHeader ? cells.join(this.delimiter) + this.lineEnd : ''}`;
  }

  /** `typesAreLoose` keeps digits in a boolean column, which may then hold any number. */
  writer(columns: readonly { source: number; column: Column }[], typesAreLoose: boolean): RowWriter {
    const styled = columns.map(({ source, column }): Omit<OutputColumn, 'before'> => {
      return { source, style: column.type.kind === 'boolean' && !typesAreLoose ? 'boolean' : undefined };
    });
    if (this.name !== 'jsonl') return RowWriter.joined(this.notation, styled, ['', this.delimiter, this.lineEnd]);
    const keyed = styled.map((each, index) => ({
      ...each,
      before: `${index === 0 ? '{' : ','}${JSON.stringify(columns[index]!.column.name)}:`,
    }));
    return new RowWriter(this.notation, keyed, keyed.length === 0 ? '{}\n' : '}\n');
  }
}
