// This module turns DuckDB's values into the few forms that an output format needs, with no digit lost.

import type * as DuckDB from '@duckdb/node-api';

/** Text that is JSON already: the digits of a number, or the value of a JSON column. */
export class RawJson {
  constructor(
    readonly text: string,
    readonly isNumber = true,
  ) {}
}

export type Cell = null | boolean | string | RawJson | Cell[] | Map<string, Cell>;

type Api = typeof DuckDB;
type Converter = (value: DuckDB.DuckDBValue) => Cell;

/** Returns the shortest digits that give the same 32-bit float: 0.1 rather than 0.10000000149011612. */
function shortestFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

function floatCell(value: number): Cell {
  return Number.isFinite(value) ? new RawJson(Object.is(value, -0) ? '-0' : String(value)) : String(value);
}

/** DuckDB's JSON may hold NaN or a trailing comma, and is then given as text. */
function jsonCell(text: string): Cell {
  try {
    JSON.parse(text);
    return new RawJson(text, false);
  } catch {
    return text;
  }
}

function temporalCell(value: { isFinite: boolean }, ticks: number | bigint, text: () => string): Cell {
  if (value.isFinite) return text();
  return ticks > 0 ? 'infinity' : '-infinity';
}

function blobCell({ bytes }: DuckDB.DuckDBBlobValue): Cell {
  return `\\x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex')}`;
}

function presentValueConverter(api: Api, type: DuckDB.DuckDBType): (value: never) => Cell {
  const Id = api.DuckDBTypeId;
  switch (type.typeId) {
    case Id.BOOLEAN:
      return (value: boolean) => value;
    case Id.FLOAT:
      return (value: number) => floatCell(value === 0 ? value : shortestFloat(value));
    case Id.DOUBLE:
      return floatCell;
    case Id.DECIMAL:
      return (value: DuckDB.DuckDBDecimalValue) => new RawJson(String(value).replace(/(?<!\d)\./, '0.'));
    case Id.VARCHAR:
      return type.alias === 'JSON' ? jsonCell : String;
    case Id.BLOB:
    case Id.GEOMETRY:
      return blobCell;
    case Id.DATE:
      return (value: DuckDB.DuckDBDateValue) => temporalCell(value, value.days, () => String(value));
    case Id.TIMESTAMP_NS:
      return (value: DuckDB.DuckDBTimestampNanosecondsValue) => temporalCell(value, value.nanos, () => String(value));
    case Id.TIMESTAMP_TZ:
      // The library's own text uses the machine's current UTC offset, whatever the date.
      return (value: DuckDB.DuckDBTimestampTZValue) =>
        temporalCell(value, value.micros, () => `${api.timestampValue(value.micros)}+00`);
    case Id.LIST:
    case Id.ARRAY: {
      const item = cellConverter(api, type.valueType);
      return ({ items }: DuckDB.DuckDBListValue) => items.map(item);
    }
    case Id.STRUCT: {
      const fields = type.entryNames.map((name) => [name, cellConverter(api, type.typeForEntry(name))] as const);
      return ({ entries }: DuckDB.DuckDBStructValue) =>
        new Map(fields.map(([name, convert]) => [name, convert(entries[name] ?? null)]));
    }
    case Id.MAP: {
      const [toKey, toValue] = [cellConverter(api, type.keyType), cellConverter(api, type.valueType)];
      return ({ entries }: DuckDB.DuckDBMapValue) =>
        new Map(entries.map(({ key, value }) => [cellText(toKey(key)), toValue(value)]));
    }
    case Id.UNION:
      return ({ tag, value }: DuckDB.DuckDBUnionValue) => cellConverter(api, type.memberTypeForTag(tag))(value);
    default:
      return (value: unknown) =>
        typeof value === 'number' || typeof value === 'bigint' ? new RawJson(String(value)) : String(value);
  }
}

export function cellConverter(api: Api, type: DuckDB.DuckDBType): Converter {
  const convert = presentValueConverter(api, type);
  return (value) => (value === null ? null : convert(value as never));
}

/** Writes a cell as JSON on one line. A line break in valid JSON can only be white space, so it is safe to replace. */
export function cellJson(cell: Cell): string {
  if (cell instanceof RawJson) return cell.text.replace(/[\r\n]/g, ' ');
  if (Array.isArray(cell)) return `[${cell.map(cellJson).join(',')}]`;
  if (!(cell instanceof Map)) return JSON.stringify(cell);
  return `{${[...cell].map(([key, value]) => `${JSON.stringify(key)}:${cellJson(value)}`).join(',')}}`;
}

/** Writes a text cell as it is, and any other as JSON. */
export function cellText(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  return cell instanceof RawJson ? cell.text : cellJson(cell);
}
