// The targets share these helpers for choosing a column's type.
import type { ColumnType } from '../../sql/types.js';
import type { ColumnUse, TargetType } from './target.js';

/** Returns the bytes of the smallest signed integer that holds an integer type. */
export const signedBytes = ({ bytes = 8, unsigned }: ColumnType): number => (unsigned ? bytes + 1 : bytes);

/**
 * Fits a decimal within a dialect's limits, or returns `undefined` if its values do not fit. A decimal that is declared
 * without limits gets room for all that it holds and, unless it is a key of whole numbers, for ten decimals.
 */
export function boundedDecimal(
  type: ColumnType,
  use: ColumnUse,
  maxPrecision: number,
  maxScale: number,
): TargetType | undefined {
  const { precision, scale = 0 } = type;
  if (precision !== undefined && precision <= maxPrecision && scale <= maxScale) {
    return { sql: `decimal(${precision},${scale})`, family: 'number' };
  }
  if (use.digits + use.scale > maxPrecision || use.scale > maxScale) return undefined;
  const wanted = use.inKey && !use.hasFraction ? 0 : Math.max(use.scale, 10);
  const kept = Math.min(wanted, maxPrecision - use.digits);
  const sql = `decimal(${Math.min(Math.max(38, use.digits + kept), maxPrecision)},${kept})`;
  return { sql, family: 'number', loss: 'it holds every value in the dump, but has a limit that the source does not' };
}

/** Returns the digits of a second that a dialect keeps, and what is lost by that. */
export function secondsOf(type: ColumnType, use: ColumnUse, most: number): { digits: number; loss?: string } {
  const digits = Math.min(type.scale ?? 0, most);
  return { digits, loss: use.scale > most ? `digits of a second beyond the first ${most} are lost` : undefined };
}

export const AS_TEXT = 'its values are kept as text';
