import type { Cursor } from '../../sql/cursor.js';
import { parseNameInString } from '../../sql/names.js';
import type { Declaration } from '../parts/idioms.js';

const SEQUENCE = String.raw`(?<![\w$#."])(?<sequence>[\w$#."]+)\."?nextval"?`;
const NEW_COLUMN = String.raw`:new\."?(?<column>[\w$#]+)"?`;
const NUMBERINGS = [`${SEQUENCE}\\s+INTO\\s+${NEW_COLUMN}`, `${NEW_COLUMN}\\s*:=\\s*${SEQUENCE}\\s*;`].map(
  (source) => new RegExp(source, 'i'),
);

/** Before there were identity columns, a trigger gave each new row a sequence's next value. */
export function oracleDeclaration(cursor: Cursor): Declaration | undefined {
  if (!cursor.skipTo('TRIGGER') || !cursor.skipTo('BEFORE') || !cursor.accept('BEFORE', 'INSERT')) return undefined;
  const body = cursor.source(cursor.offset);
  const { column, sequence } = NUMBERINGS.map((pattern) => pattern.exec(body)?.groups).find(Boolean) ?? {};
  return column && sequence ? { kind: 'identity', column, sequence: parseNameInString(sequence) } : undefined;
}
