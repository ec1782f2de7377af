import type { Dialect } from '../../dialects/dialect.js';
import type { Table, TableRegistry } from '../../scan/tables.js';
import { parseNameInString, type QualifiedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';

/** A name this long may have been shortened by the server. */
const SHORTENED_BYTES = 60;

/** Returns the sequences that a statement draws values from. */
export function sequencesNamedIn(text: string, { sequenceUses }: Dialect): QualifiedName[] {
  return sequenceUses ? [...text.matchAll(sequenceUses)].map((match) => parseNameInString(match[1]!)) : [];
}

/**
 * Returns the tables that a sequence such as `order_lines_id_seq` may have been made for, where no statement says so,
 * with the longest name first. `columnsOf` gives a table's stored column names if they are known, which settles it.
 */
export function impliedOwners(
  sequence: Table,
  session: Session,
  { registry, dialect }: { registry: TableRegistry; dialect: Dialect },
  columnsOf: (table: Table) => readonly string[] | undefined = () => undefined,
): Table[] {
  const impliedSequence = dialect.partialRestore.impliedSequence;
  // The server adds a number to a name that is taken.
  const name = sequence.stored.replace(/(?<=_seq)\d+$/, '');
  const hasColumn = (table: Table): boolean | undefined =>
    impliedSequence && columnsOf(table)?.some((column) => impliedSequence(table.stored, column) === name);

  const words = name.split('_');
  const owners = new Set<Table>();
  for (let count = words.length - 2; count > 0; count--) {
    const prefix = { text: words.slice(0, count).join('_'), quoted: true };
    const table = registry.find([...sequence.written.slice(0, -1), prefix], session);
    if (table?.isTable && (hasColumn(table) ?? owners.size === 0)) owners.add(table);
  }
  if (Buffer.byteLength(name) < SHORTENED_BYTES) return [...owners];
  const isBeside = (table: Table): boolean => table.schema === sequence.schema && table.database === sequence.database;
  const start = name.slice(0, 8);
  for (const table of registry.all) {
    if (table.isTable && isBeside(table) && table.stored.startsWith(start) && hasColumn(table)) owners.add(table);
  }
  return [...owners];
}
