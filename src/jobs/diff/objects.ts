import type { Dump } from '../../scan/dump.js';
import type { TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { CatalogObject } from '../../schema/catalog/catalog.js';
import type { Index, TableSchema } from '../../schema/model.js';
import { lastPart, type QualifiedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import type { Pair } from './pairs.js';
import { tokensSignature } from './signatures.js';

/** What a dump creates besides tables and indexes, in an order in which they can be created. */
export const OBJECT_KINDS = [
  'SCHEMA',
  'EXTENSION',
  'TYPE',
  'DOMAIN',
  'SEQUENCE',
  'FUNCTION',
  'PROCEDURE',
  'AGGREGATE',
  'VIEW',
  'MATERIALIZED_VIEW',
  'TRIGGER',
] as const;

export type ObjectKind = (typeof OBJECT_KINDS)[number];

/** A view, routine, trigger or the like. It is compared by its tokens, and created as it was written. */
export interface DumpObject {
  kind: ObjectKind;
  name: QualifiedName;
  /** It, or a trigger's table, in the dump's catalogue. Only a comparison of some tables keeps one. */
  subject: CatalogObject | undefined;
  /** The table of a trigger. */
  table: Table | undefined;
  /** Several for a routine with overloads. */
  statements: string[];
  /** Those that can run only once the tables are there. */
  followUps: string[];
  /** Of an aggregate, which cannot be dropped without them. */
  parameters: string;
  signature: string;
  session: Session;
}

/** Gathers the definitions that the schema model does not keep as they were written. */
export class Definitions {
  readonly objects = new Map<string, DumpObject>();
  /** The statements that create and alter each table, with its indexes. */
  readonly tables = new Map<Table, string[]>();

  private readonly quotedNames = new Map<Table, Set<string>>();
  private readonly indexes = new Map<string, string>();

  constructor(
    private readonly dump: Dump,
    private readonly keepsTables: boolean,
  ) {}

  take(piece: TextPiece, subject?: CatalogObject): void {
    const { type, role, table, objectName } = piece.statement;
    if (role !== 'schema') return;
    const kind = OBJECT_KINDS.find(
      (each) => type === `CREATE_${each}` || type === `DROP_${each}` || type === `ALTER_${each}`,
    );
    if (type === 'CREATE_INDEX' && table) this.takeIndex(piece, table);
    if (kind && objectName) this.takeObject(piece, kind, objectName, subject);
    else if (table && /^(CREATE_TABLE|ALTER_TABLE|CREATE_INDEX)$/.test(type)) this.takeTable(piece, table);
  }

  /** Whether a constraint's name was written in quotes, which keep the server from folding its case. */
  isQuoted({ table }: TableSchema, name: string): boolean {
    return this.quotedNames.get(table)?.has(name) ?? false;
  }

  private takeTable(piece: TextPiece, table: Table): void {
    const cursor = this.dump.cursor(piece);
    const earlier = piece.statement.type === 'CREATE_TABLE' ? [] : (this.tables.get(table) ?? []);
    if (this.keepsTables) this.tables.set(table, [...earlier, cursor.source()]);
    if (this.dump.dialect.naming.unquotedCase === 'kept') return;
    const names = this.quotedNames.get(table) ?? new Set<string>();
    this.quotedNames.set(table, names);
    while (!cursor.done) {
      const { kind, text } = cursor.next();
      if (kind === 'name') names.add(text);
    }
  }

  /** The CREATE INDEX of an index that has one, which says more than the model keeps. */
  indexSql({ table }: TableSchema, { line, name }: Index): string | undefined {
    return this.indexes.get(`${table.id} ${line} ${name}`);
  }

  private takeIndex(piece: TextPiece, table: Table): void {
    const { line, objectName } = piece.statement;
    // A patch runs in one transaction, and indexes all partitions at once.
    const sql = this.dump
      .cursor(piece)
      .source()
      .replace(/^(CREATE\s+(?:UNIQUE\s+)?INDEX)\s+CONCURRENTLY/i, '$1')
      .replace(' ON ONLY ', ' ON ');
    if (objectName) this.indexes.set(`${table.id} ${line} ${lastPart(objectName).text}`, sql);
  }

  private takeObject(piece: TextPiece, kind: ObjectKind, name: QualifiedName, subject?: CatalogObject): void {
    const { type, table, session } = piece.statement;
    const { naming } = this.dump.dialect;
    const schema = naming.qualifier === 'schema' ? (name.at(-2)?.text ?? session.schema) : undefined;
    const place = [schema === naming.defaultSchema ? '' : schema, kind === 'TRIGGER' ? table?.stored : ''];
    const id = [kind, ...place, lastPart(name).text].join('\0').toLowerCase();
    const known = this.objects.get(id);
    const cursor = this.dump.cursor(piece);
    if (type.startsWith('DROP_')) this.objects.delete(id);
    if (type === 'ALTER_SEQUENCE' && table) known?.followUps.push(cursor.source());
    if (!type.startsWith('CREATE_')) return;

    // Who owns an object, and whether it replaces another, comes before its name.
    cursor.skipTo(kind.split('_').at(-1)!, 'PROC');
    cursor.next();
    cursor.accept('IF', 'NOT', 'EXISTS');
    cursor.qualifiedName();
    const start = cursor.index;
    if (kind === 'AGGREGATE') cursor.skip();
    const parameters = cursor.textSince(start);
    while (!cursor.done) cursor.next();
    // A sequence's START is where it stood when it was dumped, in some dialects.
    const signature = kind === 'SEQUENCE' ? '' : tokensSignature(cursor.tokensSince(start));
    const overloaded = kind === 'FUNCTION' || kind === 'PROCEDURE' ? known : undefined;
    this.objects.set(id, {
      kind,
      name,
      subject,
      table: kind === 'TRIGGER' ? table : undefined,
      statements: [...(overloaded?.statements ?? []), cursor.source().trim()],
      followUps: [],
      parameters,
      session,
      signature: (overloaded?.signature ?? '') + signature,
    });
  }
}

export type ObjectChange = Pair<DumpObject>;

/** Every object of either dump, with its counterpart. */
export function pairObjects(before: Definitions, after: Definitions): ObjectChange[] {
  const ids = new Set([...after.objects.keys(), ...before.objects.keys()]);
  return [...ids].map((id) => ({ before: before.objects.get(id), after: after.objects.get(id) }));
}

export const isChanged = ({ before, after }: ObjectChange): boolean => before?.signature !== after?.signature;
