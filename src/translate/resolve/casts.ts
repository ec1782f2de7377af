import type { CommonFunction } from '../../dialects/parts/functions.js';
import type { SourceTypes } from '../../dialects/parts/types.js';
import { withoutTimeOfDay } from '../../rows/dates.js';
import { declaredType } from '../../schema/types.js';
import type { TypeKind } from '../../sql/types.js';
import { numberNode, textNode } from '../../syntax/build.js';
import { literalOf } from '../../syntax/inspect.js';
import type { Expression, Family, TypeName } from '../../syntax/tree/index.js';
import { refuse } from '../obstacle.js';
import { asNumber, builtin } from './families.js';

const FAMILIES: Partial<Record<TypeKind, Family>> = {
  integer: 'integer',
  decimal: 'number',
  float: 'number',
  text: 'text',
  timestamp: 'datetime',
  date: 'datetime',
  boolean: 'boolean',
};
const CLOCKS: Partial<Record<TypeKind, CommonFunction>> = { date: 'today', time: 'clock', timestamp: 'now' };
const CASTS: Partial<Record<Family, CommonFunction>> = {
  integer: 'toInteger',
  number: 'toNumber',
  text: 'toText',
  datetime: 'toTimestamp',
};

/** Resolves a cast of a resolved operand. pg_dump casts nearly everything, mostly to what it is already. */
export function resolveCast(operand: Expression, node: TypeName, types: SourceTypes): Expression {
  const { type } = declaredType(node, types);
  // MySQL casts to an integer with the word SIGNED or UNSIGNED.
  const family = /^(un)?signed/.test(type.name) ? 'integer' : FAMILIES[type.kind];
  const literal = literalOf(operand);
  if (operand.kind === 'array' || operand.kind === 'null') return operand;
  const isPlainNumber = literal !== undefined && (family === 'integer' ? /^-?\d+$/ : /^-?\d+(\.\d+)?$/).test(literal);
  if (isPlainNumber && (family === 'integer' || family === 'number')) return { ...numberNode(literal), family };
  // PostgreSQL reads the string 'now' as the time, and old versions write CURRENT_DATE back as a cast of it.
  const clock = literal === 'now' ? CLOCKS[type.kind] : undefined;
  if (clock) return builtin(clock);
  if (operand.kind === 'text' && type.kind === 'date') return textNode(withoutTimeOfDay(operand.text));
  if (operand.kind === 'text' && family !== 'boolean') return operand;
  if (type.kind === 'date') return builtin('date', operand);
  if (family === 'number' && type.scale !== undefined)
    return builtin('round', asNumber(operand), numberNode(type.scale));
  if (family === operand.family) return operand;
  if (family === 'number' && operand.family === 'integer') return builtin('integerAsNumber', operand);
  // Dialects disagree on whether a fraction is cut off or rounded.
  if (family === 'integer' && operand.family === 'number') refuse('a cast of a fraction to an integer');
  return builtin((family && CASTS[family]) ?? refuse(`a cast to ${type.written}`), asNumber(operand));
}
