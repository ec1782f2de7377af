// This module works out what CREATE, ALTER, DROP, COMMENT and GRANT statements are about.
import { readTableName } from '../../scan/classify.js';
import type { Description } from '../../scan/statement.js';
import type { Cursor } from '../../sql/cursor.js';
import { lastPart, type QualifiedName } from '../../sql/names.js';
import { readObjectKind } from '../../syntax/object-kinds.js';
import type { Catalog, CatalogObject, Namespace } from './catalog.js';
import type { Effect, ListItem } from './entries.js';

const KINDS_BY_NAMESPACE: Partial<Record<Namespace, string>> = {
  relation: 'TABLE VIEW MATERIALIZED_VIEW SEQUENCE',
  index: 'INDEX',
  trigger: 'TRIGGER',
  statistics: 'STATISTICS',
  routine: 'FUNCTION PROCEDURE AGGREGATE ROUTINE PACKAGE PACKAGE_BODY',
  type: 'TYPE TYPE_BODY DOMAIN',
  schema: 'SCHEMA',
  extension: 'EXTENSION',
  database: 'DATABASE',
  role: 'ROLE USER LOGIN',
};
const NAMESPACES = new Map(
  Object.entries(KINDS_BY_NAMESPACE).flatMap(([namespace, kinds]) =>
    kinds.split(' ').map((kind) => [kind, namespace as Namespace]),
  ),
);
/** Statements on these kinds act on the whole server, or on objects that they do not name. */
const UNBOUNDED = /^(SYSTEM|SESSION|OWNED|AUTHORIZATION|MATERIALIZED_VIEW_LOG|MASTER_KEY)$/;
/** Objects of these kinds have no name of their own, so each kind is one object, with overloads. */
const NAMELESS = /^(CAST|OPERATOR|TRANSFORM|DEFAULT_PRIVILEGES|USER_MAPPING)$/;

const UNKNOWN: Effect = { action: 'unknown' };

/** Returns the tokens up to the end of the first parentheses, without defaults, which only a CREATE has. */
function readSignature(cursor: Cursor): string | undefined {
  const words: string[] = [];
  while (!cursor.done && cursor.key !== '(' && words.length < 4) words.push(cursor.next().text);
  if (!cursor.accept('(')) return undefined;
  while (!cursor.done && cursor.key !== ')') {
    if (cursor.key === 'DEFAULT' || cursor.key === '=') cursor.skipTo(',');
    else if (cursor.key === '(') cursor.skip();
    else words.push(cursor.next().text);
  }
  return words.join(' ').toLowerCase();
}

/**
 * Returns what an ALTER TABLE adds, as the bytes of each clause without its ADD, if that is only keys and indexes of
 * its own.
 */
export function keyClausesOf(cursor: Cursor): string[] | undefined {
  const clauses: string[] = [];
  cursor.index = 2;
  cursor.qualifiedName();
  do {
    const { start } = cursor.peek(1);
    const kind = cursor.peek(cursor.peek(1).key === 'CONSTRAINT' ? 3 : 1).key;
    if (!cursor.accept('ADD') || !/^(PRIMARY|UNIQUE|KEY|INDEX)$/.test(kind)) return undefined;
    cursor.skipTo(',');
    clauses.push(cursor.bytes.toString('latin1', start, cursor.offset));
  } while (cursor.accept(','));
  return clauses;
}

/** Reads the statements that define objects, and enters those objects in the catalogue. */
export class DefinitionReader {
  constructor(
    private readonly catalog: Catalog,
    private readonly cursor: Cursor,
    private readonly description: Description,
  ) {}

  read(): Effect {
    const { cursor } = this;
    const verb = cursor.next().key;
    switch (verb) {
      case 'CREATE':
      case 'ALTER':
      case 'DROP':
        return this.readDefinition(verb);
      case 'COMMENT':
      case 'SECURITY':
        return cursor.skipTo('ON') && cursor.accept('ON') ? this.readDescribed() : UNKNOWN;
      case 'GRANT':
      case 'REVOKE':
      case 'DENY':
        return this.readGrant();
      case 'REFRESH':
        readObjectKind(cursor);
        cursor.accept('CONCURRENTLY');
        return { action: 'change', subject: this.named('relation', cursor.qualifiedName()) };
      case 'RENAME':
        return this.readRename();
      default:
        return this.onTable('alter') ?? UNKNOWN;
    }
  }

  /** Reads `a, b, c`, where each name may be followed by words of its own, as in LOCK TABLES. */
  readList(namespace: Namespace, defines: boolean, ...ends: string[]): ListItem[] {
    const { cursor } = this;
    const items: ListItem[] = [];
    do {
      const { start } = cursor.peek();
      const subject = this.named(namespace, readTableName(cursor), defines);
      cursor.skipTo(',', ...ends);
      if (subject) items.push({ subject, start, end: cursor.offset });
    } while (cursor.accept(','));
    return items;
  }

  private named(namespace: Namespace, name: QualifiedName | undefined, defines = false): CatalogObject | undefined {
    return name && this.catalog.resolve(namespace, name, this.cursor.session, defines);
  }

  private get table(): CatalogObject | undefined {
    const { tableName, type } = this.description;
    return this.named('relation', tableName, type === 'CREATE_TABLE' || type === 'DROP_TABLE');
  }

  private onTable(action: Effect['action']): Effect | undefined {
    const subject = this.table;
    return subject && { action, subject };
  }

  private readKind(): string | undefined {
    const kind = readObjectKind(this.cursor);
    if (kind === 'TEXT_SEARCH') this.cursor.next();
    return kind === 'SCHEMA' && this.catalog.dialect.naming.qualifier === 'database' ? 'DATABASE' : kind;
  }

  private readObject(kind: string, defines: boolean): Pick<Effect, 'subject' | 'signature' | 'kind'> {
    const { cursor } = this;
    const namespace = NAMESPACES.get(kind) ?? 'other';
    if (kind === 'SCHEMA') cursor.accept('AUTHORIZATION');
    const isNameless = NAMELESS.test(kind);
    const name = isNameless ? [{ text: kind.toLowerCase(), quoted: false }] : cursor.qualifiedName();
    const subject = this.named(namespace, name, defines);
    const start = cursor.index;
    const signature = namespace === 'routine' || isNameless ? readSignature(cursor) : undefined;
    cursor.index = start;
    return { subject, kind, signature };
  }

  private readDefinition(verb: string): Effect {
    const { cursor, description } = this;
    const kind = this.readKind();
    if (!kind || UNBOUNDED.test(kind)) return UNKNOWN;
    cursor.accept('CONCURRENTLY');
    if (!cursor.accept('IF', 'NOT', 'EXISTS')) cursor.accept('IF', 'EXISTS');
    if (description.tableName && kind !== 'TABLE' && kind !== 'SEQUENCE') return this.readPart(verb, kind);
    if (verb === 'DROP') return this.readDrop(kind);
    if (kind === 'TABLE') return verb === 'CREATE' ? this.createTable() : this.alterTable();

    const object = this.readObject(kind, verb === 'CREATE');
    const { subject } = object;
    if (!subject) return UNKNOWN;
    if (verb === 'CREATE' || kind === 'SEQUENCE') subject.kind = kind;
    const owner = kind === 'SEQUENCE' ? this.table : undefined;
    if (owner) this.catalog.setOwner(subject, owner);
    if (kind === 'EXTENSION' && cursor.skipTo('SCHEMA')) subject.installedIn = cursor.peek(1).text;
    if (kind === 'TYPE' && cursor.accept('AS', 'RANGE', '(') && cursor.skipTo('MULTIRANGE_TYPE_NAME')) {
      cursor.index += 2;
      this.catalog.alias(subject, cursor.qualifiedName() ?? [{ text: subject.name, quoted: true }], cursor.session);
    }
    if (verb === 'CREATE') return { action: 'create', ...object, attachesTo: owner };
    if (owner) return { action: 'alter', subject, attachesTo: owner };
    if (kind === 'SEQUENCE' && cursor.key === 'RESTART') return { action: 'counter', subject };
    if (kind === 'INDEX' && cursor.accept('ATTACH', 'PARTITION')) {
      return { action: 'alter', subject: this.named('index', cursor.qualifiedName()), attachesTo: subject };
    }
    return kind === 'PUBLICATION' ? this.alterPublication(subject) : { action: 'alter', ...object };
  }

  /** Being published is a property of a table, which goes when the table is dropped. */
  private alterPublication(publication: CatalogObject): Effect {
    if (!this.cursor.accept('ADD', 'TABLE')) return { action: 'alter', subject: publication };
    const [first, ...others] = this.readList('relation', false).map(({ subject }) => subject);
    return { action: 'alter', subject: first, reaches: others, kind: 'PUBLICATION', uses: [publication] };
  }

  /** Reads an index, a trigger, a policy or a rule, in a statement that names its table. */
  private readPart(verb: string, kind: string): Effect {
    const { objectName } = this.description;
    const subject = this.table!;
    const namespace = NAMESPACES.get(kind);
    if (namespace && objectName) this.own(namespace, objectName, subject);
    return { action: verb === 'DROP' ? 'drop part' : 'alter', subject, kind, part: objectName?.at(-1)?.text };
  }

  /** Records a table as the owner of an index, a trigger or statistics, which are in that table's schema. */
  private own(namespace: Namespace, name: QualifiedName, table: CatalogObject): void {
    const qualified = name.length === 1 ? [...this.description.tableName!.slice(0, -1), ...name] : name;
    this.catalog.setOwner(this.named(namespace, qualified, true)!, table);
  }

  private readDrop(kind: string): Effect {
    const namespace = NAMESPACES.get(kind) ?? 'other';
    const action = /^(INDEX|TRIGGER|STATISTICS)$/.test(kind) ? 'drop part' : 'drop';
    const start = this.cursor.index;
    // A part may be in any schema on the search path, while all else is dropped where it is about to be created.
    const object = this.readObject(kind, action === 'drop');
    if (kind === 'SEQUENCE' && object.subject) object.subject.kind = kind;
    if (!this.cursor.skipTo(',')) return object.subject ? { action, ...object } : UNKNOWN;
    this.cursor.index = start;
    return { action, kind, list: this.readList(namespace, action === 'drop', 'CASCADE', 'RESTRICT') };
  }

  private createTable(): Effect {
    const subject = this.table;
    if (subject) subject.kind = 'TABLE';
    return subject ? { action: 'create', subject, kind: 'TABLE' } : UNKNOWN;
  }

  private alterTable(): Effect {
    const { cursor } = this;
    const subject = this.table;
    if (!subject) return UNKNOWN;
    const partition = this.named('relation', this.description.partition?.name);
    if (partition) return { action: 'alter', subject: partition, attachesTo: subject };
    readTableName(cursor);
    if (cursor.accept('WITH')) cursor.next();
    const other = this.otherTable();
    if (other) return { action: 'alter', subject, reaches: [other] };
    if (cursor.accept('ALTER', 'COLUMN') && cursor.identifier() && cursor.at('DROP', 'DEFAULT')) {
      return { action: 'drop part', subject, kind: 'DEFAULT' };
    }
    if (cursor.at('ADD', 'FOREIGN') && !cursor.skipTo(',')) return { action: 'alter', subject, kind: 'FOREIGN_KEY' };
    const verb = cursor.peek(1).key === 'CONSTRAINT' ? cursor.acceptAny('ADD', 'DROP') : undefined;
    if (!verb) return { action: 'alter', subject };
    cursor.next();
    cursor.accept('IF', 'EXISTS');
    const name = cursor.qualifiedName();
    const part = name && lastPart(name).text;
    if (verb === 'DROP') return { action: 'drop part', subject, kind: 'CONSTRAINT', part };
    // These constraints make an index of the same name.
    if (name && /^(PRIMARY|UNIQUE|EXCLUDE)$/.test(cursor.key)) this.own('index', name, subject);
    const isOnlyKey = cursor.key === 'FOREIGN' && !cursor.skipTo(',');
    return { action: 'alter', subject, kind: isOnlyKey ? 'FOREIGN_KEY' : 'CONSTRAINT', part };
  }

  /** Returns the second table of an ALTER TABLE that renames, detaches or swaps. */
  private otherTable(): CatalogObject | undefined {
    const { cursor, description } = this;
    if (cursor.accept('RENAME', 'TO') || cursor.accept('RENAME', 'AS')) {
      const name = cursor.qualifiedName() ?? [];
      return this.named('relation', name.length > 1 ? name : [...description.tableName!.slice(0, -1), ...name]);
    }
    const isSwap = cursor.acceptAny('EXCHANGE', 'SWITCH') && cursor.skipTo('TABLE', 'TO') && cursor.next();
    return isSwap || cursor.accept('DETACH', 'PARTITION') ? this.named('relation', cursor.qualifiedName()) : undefined;
  }

  private readRename(): Effect {
    const { cursor } = this;
    if (cursor.key === 'USER') return UNKNOWN;
    cursor.acceptAny('TABLE', 'TABLES');
    const tables: CatalogObject[] = [];
    do {
      const table = this.named('relation', cursor.qualifiedName());
      if (table) tables.push(table);
    } while (cursor.acceptAny('TO', ','));
    const [subject, ...reaches] = tables;
    return subject ? { action: 'alter', subject, reaches } : UNKNOWN;
  }

  /** Reads what follows the ON of a COMMENT, a SECURITY LABEL or a GRANT. */
  private readDescribed(): Effect {
    const { cursor } = this;
    const onTable = this.onTable('alter');
    if (onTable) return onTable;
    if (cursor.accept('COLUMN')) {
      const table = cursor.qualifiedName()?.slice(0, -1) ?? [];
      return table.length > 0 ? { action: 'alter', subject: this.named('relation', table) } : UNKNOWN;
    }
    if (cursor.accept('CONSTRAINT') && cursor.skipTo('ON')) cursor.next();
    const kind = this.readKind();
    const object = kind ? this.readObject(kind, false) : undefined;
    return object?.subject ? { action: 'alter', ...object } : UNKNOWN;
  }

  private readGrant(): Effect {
    const { cursor } = this;
    const granted = cursor.peek();
    cursor.skipTo('ON', 'TO', 'FROM');
    if (cursor.next().key !== 'ON') {
      const subject = this.named('role', cursor.qualifiedName());
      const attachesTo = this.catalog.find(
        'role',
        [{ text: granted.text, quoted: granted.kind !== 'word' }],
        cursor.session,
      );
      return subject ? { action: 'alter', subject, attachesTo } : UNKNOWN;
    }
    if (this.description.tableName) return this.readDescribed();
    if (cursor.key === 'ALL' || cursor.key === '*' || cursor.peek(2).key === '*') return UNKNOWN;
    const isTables = cursor.accept('TABLE') || cursor.peek(1).key === ',' || cursor.peek(3).key === ',';
    return isTables ? { action: 'alter', list: this.readList('relation', false, 'TO', 'FROM') } : this.readDescribed();
  }
}
