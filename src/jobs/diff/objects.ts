import type { Dump } from '../../scan/dump.js';
import type { TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { CatalogObject } from '../../schema/catalog/catalog.js';
import type { Entry } from '../../schema/catalog/entries.js';
import type { Index, TableSchema } from '../../schema/model.js';
import { lastPart, type QualifiedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { asServerDoes, fingerprint } from '../../syntax/fingerprint.js';
import { identifiersIn } from '../../syntax/inspect.js';
import type { StatementTree } from '../../syntax/tree/index.js';
import type { Pair } from './pairs.js';

/** The kinds of object besides tables and indexes, in an order in which they can be created. */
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

/** A view, routine, trigger or the like. It is compared by its tree, and created as it was written. */
export interface DumpObject {
  kind: ObjectKind;
  name: QualifiedName;
  /** The object, or a trigger's table, in the dump's catalogue. */
  subject: CatalogObject | undefined;
  /** The catalogue's entries for its statements, which say what it needs. */
  entries: Entry[];
  /** The table of a trigger. */
  table: Table | undefined;
  /** The CREATE statements. A routine with overloads has several. */
  statements: string[];
  /** The statements that can run only once the tables are there. */
  followUps: string[];
  /** The parameter list of an aggregate, which cannot be dropped without it. */
  parameters: string;
  signature: string;
  session: Session;
}

/** Strips the name and the words before it: an owner or OR REPLACE does not make two objects differ. */
function withoutOpening(tree: StatementTree): StatementTree {
  return 'modifiers' in tree && 'ifNotExists' in tree && tree.kind !== 'create index'
    ? { ...tree, modifiers: undefined, ifNotExists: false, name: [] }
    : tree;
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

  take(piece: TextPiece, entry: Entry): void {
    const { type, role, table, objectName } = piece.statement;
    if (role !== 'schema') return;
    const kind = OBJECT_KINDS.find(
      (each) => type === `CREATE_${each}` || type === `DROP_${each}` || type === `ALTER_${each}`,
    );
    if (type === 'CREATE_INDEX' && table) this.takeIndex(piece, table);
    if (kind && objectName) this.takeObject(piece, kind, objectName, entry);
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
    for (const { text, quoted } of identifiersIn(this.dump.tree(piece))) {
      if (quoted) names.add(text);
    }
  }

  /** The CREATE INDEX of an index that has one, which says more than the model keeps. */
  indexSql({ table }: TableSchema, { line, name }: Index): string | undefined {
    return this.indexes.get(`${table.id} ${line} ${name}`);
  }

  private takeIndex(piece: TextPiece, table: Table): void {
    const { line, objectName } = piece.statement;
    const cursor = this.dump.cursor(piece);
    const tree = this.dump.tree(piece);
    // A patch runs in one transaction, and indexes all partitions at once.
    const unwanted =
      tree.kind === 'create index' ? [tree.concurrently, tree.only].flatMap((word) => word?.span ?? []) : [];
    const stretches = [{ end: 0 }, ...unwanted].map(({ end }, at) => cursor.source(end, unwanted[at]?.start).trim());
    const sql = stretches.join(' ');
    if (objectName) this.indexes.set(`${table.id} ${line} ${lastPart(objectName).text}`, sql);
  }

  private takeObject(piece: TextPiece, kind: ObjectKind, name: QualifiedName, entry: Entry): void {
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

    const tree = this.dump.tree(piece);
    const parameters =
      kind === 'AGGREGATE' && tree.kind === 'create routine'
        ? cursor.source(tree.parametersSpan?.start, tree.parametersSpan?.end)
        : '';
    // A sequence's START is where it stood when it was dumped, in some dialects.
    const signature = kind === 'SEQUENCE' ? '' : fingerprint(withoutOpening(tree), asServerDoes(naming));
    const overloaded = kind === 'FUNCTION' || kind === 'PROCEDURE' ? known : undefined;
    this.objects.set(id, {
      kind,
      name,
      subject: entry.subject,
      entries: [...(overloaded?.entries ?? []), entry],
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
