import type { Cursor } from '../../sql/cursor.js';
import { parseNameInString } from '../../sql/names.js';
import type { Bookkeeping, Declaration } from '../parts/idioms.js';

/** Reads the arguments of `sp_addextendedproperty`, by name or by position. */
function extendedProperty(cursor: Cursor): Record<string, string | undefined> | undefined {
  if (!cursor.acceptAny('EXEC', 'EXECUTE')) return undefined;
  if (!/^sp_(add|update)extendedproperty$/i.test(cursor.qualifiedName()?.at(-1)?.text ?? '')) return undefined;
  const order = ['name', 'value', 'level0type', 'level0name', 'level1type', 'level1name', 'level2type', 'level2name'];
  const values: Record<string, string> = {};
  for (let position = 0; position < order.length && !cursor.done; position++) {
    const name = cursor.peek(1).key === '=' ? cursor.next().key.slice(1).toLowerCase() : order[position]!;
    cursor.accept('=');
    if (cursor.key !== 'NULL') values[name] = cursor.peek().text;
    if (cursor.skipTo(',')) cursor.next();
  }
  return values;
}

export function mssqlBookkeeping(cursor: Cursor): Bookkeeping | undefined {
  if (cursor.accept('DBCC', 'CHECKIDENT', '(')) {
    const isString = cursor.peek().kind === 'string';
    return { role: 'counter', table: isString ? parseNameInString(cursor.peek().text) : cursor.qualifiedName() };
  }
  const property = extendedProperty(cursor);
  if (!property || !/^(TABLE|VIEW)$/i.test(property.level1type ?? '')) return undefined;
  const table = [property.level0name, property.level1name].map((text) => ({ text: text ?? '', quoted: true }));
  return { role: 'schema', table };
}

/** Reads the arguments of `sp_addtype name, 'varchar(11)', 'NOT NULL'`. */
function aliasType(cursor: Cursor): Declaration {
  const definition = cursor.peek(2).text;
  return { kind: 'type', name: cursor.peek().text, definition, nullable: !/not/i.test(cursor.peek(4).text) };
}

export function mssqlDeclaration(cursor: Cursor): Declaration | undefined {
  if (cursor.accept('DBCC', 'CHECKIDENT', '(')) {
    const digits = cursor.skipTo('RESEED') ? cursor.peek(2).text : '';
    return /^\d+$/.test(digits) ? { kind: 'counter', value: BigInt(digits), isUsed: true } : undefined;
  }
  const property = extendedProperty(cursor);
  if (!property) return cursor.tokensSince(0).at(-1)?.key === 'SP_ADDTYPE' ? aliasType(cursor) : undefined;
  const isDescription = property.name === 'MS_Description' && /^(COLUMN)?$/i.test(property.level2type ?? '');
  return isDescription ? { kind: 'comment', column: property.level2name, text: property.value ?? '' } : undefined;
}
