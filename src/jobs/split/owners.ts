import type { Dump } from '../../scan/dump.js';
import type { Piece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { parseNameInString, type QualifiedName } from '../../sql/names.js';
import { append } from '../../support/append.js';

const LIVES_WITH_A_TABLE = /_(SEQUENCE|INDEX|TRIGGER)$|^(COMMENT|GRANT|REVOKE|SELECT)$/;

/** Works out which table each statement belongs to. What a sequence belongs to may be learned only later. */
export class Owners {
  private readonly owners = new Map<Table, Table>();
  private readonly owned = new Map<Table, Table[]>();
  private readonly hosts = new Map<string, Table>();
  private lastLocked: Table | undefined;

  constructor(private readonly dump: Dump) {}

  /** The table or other object that a statement is about. Call it once for each statement, in order. */
  subjectOf({ statement, bytes }: Piece): Table | undefined {
    const { block, table, type, objectName, tableName, session, bookkeeping } = statement;
    if (block?.table) return block.table;
    if (block && !block.hasRows) return undefined;
    if (statement.role === 'rows') return table;
    if (type === 'LOCK_TABLE') this.lastLocked = table;
    if (type === 'UNLOCK_TABLES') return this.lastLocked;
    const resolve = (name: QualifiedName): Table => this.dump.registry.resolve(name, session);

    if (!table) {
      const object = objectName && LIVES_WITH_A_TABLE.test(type) ? resolve(objectName) : undefined;
      return object?.isTable ? undefined : object;
    }
    for (const name of bookkeeping?.storage ?? []) this.hosts.set(name.toLowerCase(), table);
    if (objectName && tableName) {
      // An index or trigger is in its table's schema.
      this.own(resolve(objectName.length === 1 ? [...tableName.slice(0, -1), ...objectName] : objectName), table);
    }
    const { sequenceUses } = this.dump.dialect;
    if (sequenceUses && statement.role === 'schema') {
      for (const match of bytes.toString().matchAll(sequenceUses)) {
        const sequence = resolve(parseNameInString(match[1]!));
        if (!this.owners.has(sequence)) this.own(sequence, table);
      }
    }
    return table;
  }

  /** The table in whose file a subject's statements belong, as far as is known now. */
  tableOf(subject: Table | undefined): Table | undefined {
    if (!subject) return undefined;
    if (subject.isTable) return (this.hosts.size > 0 && this.hosts.get(subject.stored.toLowerCase())) || subject;
    const owner = this.owners.get(subject);
    return owner?.isTable ? owner : undefined;
  }

  /** The sequences, indexes and triggers of a table. */
  ownedBy(table: Table): Table[] {
    return (this.owned.get(table) ?? []).filter((object) => this.owners.get(object) === table);
  }

  private own(object: Table, table: Table): void {
    if (object.isTable || this.owners.get(object) === table) return;
    this.owners.set(object, table);
    append(this.owned, table, object);
  }
}
