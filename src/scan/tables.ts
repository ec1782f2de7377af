import { lastPart, type Naming, nameText, type QualifiedName, storedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import { append } from '../support/append.js';

/** One named thing in a dump, whatever its spelling. It may prove to be a view or a sequence: see `isTable`. */
export class Table {
  /** The dump creates this name as a table, or gives it rows. */
  isTable = false;
  isView = false;
  /** The partitioned table that this one is a partition of, or the virtual table whose rows it stores. */
  parent: Table | undefined;
  isStorage = false;

  constructor(
    private readonly registry: TableRegistry,
    /** The table's number, from 0 in order of first mention. */
    readonly id: number,
    /** The name as the dump first writes it. */
    readonly written: QualifiedName,
    readonly database: string | undefined,
    readonly schema: string | undefined,
    /** The last part of the name, as the server stores it. */
    readonly stored: string,
  ) {}

  /**
   * The name for messages: as first written, with the database in front where the dump has several. It is final only
   * once the whole dump is read.
   */
  get name(): string {
    return this.registry.displayName(this);
  }

  /** The tables and views in the same scope whose names differ from this one's only in case. */
  get caseTwins(): Table[] {
    return this.registry.caseTwinsOf(this);
  }

  /** Every way in which a pattern may name this table. */
  get spellings(): string[] {
    const bare = lastPart(this.written).text;
    const paths = [[bare], [this.schema, bare], [this.database, bare], [this.database, this.schema, bare]];
    return [nameText(this.written), ...paths.filter((path) => !path.includes(undefined)).map((path) => path.join('.'))];
  }
}

const scopeKey = (stored: string, scope: string | undefined): string => `${scope ?? ''}\0${stored}`.toLowerCase();

/** Gives every spelling of a name the same `Table`. */
export class TableRegistry {
  readonly all: Table[] = [];
  private readonly byFoldedName = new Map<string, Table[]>();
  /**
   * The tables by folded name and by schema or database, since a dump can hold thousands with the same tables in each.
   */
  private readonly byScope = new Map<string, Table[]>();
  private readonly databases = new Set<string | undefined>();
  private readonly recent = new WeakMap<QualifiedName, { session: Session; table: Table }>();

  constructor(private readonly naming: Naming) {}

  /** The real tables, in order of first mention. */
  get tables(): Table[] {
    return this.all.filter((table) => table.isTable);
  }

  /** The tables and views, in order of first mention. */
  get relations(): Table[] {
    return this.all.filter((table) => table.isTable || table.isView);
  }

  caseTwinsOf(table: Table): Table[] {
    const neighbours = this.byScope.get(scopeKey(table.stored, this.scopeOf(table))) ?? [];
    return neighbours.filter((other) => other.stored !== table.stored && (other.isTable || other.isView));
  }

  markAsTable(table: Table): void {
    if (table.isView) return;
    table.isTable = true;
    this.databases.add(table.database);
  }

  /** MySQL dumps create a stand-in table for each view, and replace it later. */
  markAsView(table: Table): void {
    table.isTable = false;
    table.isView = true;
  }

  displayName(table: Table): string {
    const written = nameText(table.written);
    const namesDatabase = table.written.length > (this.naming.qualifier === 'database' ? 1 : 2);
    const isTwin = (other: Table): boolean =>
      other !== table && other.isTable && other.database === table.database && nameText(other.written) === written;
    const hidesSchema = table.schema !== undefined && table.schema !== table.written.at(-2)?.text;
    const needsSchema = hidesSchema && this.byFoldedName.get(table.stored.toLowerCase())!.some(isTwin);
    const name = needsSchema ? `${table.schema}.${table.stored}` : written;
    return this.databases.size > 1 && table.database !== undefined && !namesDatabase
      ? `${table.database}.${name}`
      : name;
  }

  /**
   * Returns the table that a name means, entered if it is new. A name that `defines` one is never taken for a near
   * match.
   */
  resolve(name: QualifiedName, session: Session, defines = false): Table {
    const recent = this.recent.get(name);
    if (recent?.session === session) return recent.table;
    let table = this.find(name, session, defines);
    if (!table) {
      const { database, schema, stored } = this.locate(name, session);
      table = new Table(this, this.all.length, name, database, schema, stored);
      this.all.push(table);
      append(this.byFoldedName, stored.toLowerCase(), table);
      append(this.byScope, scopeKey(stored, this.scopeOf(table)), table);
    }
    this.recent.set(name, { session, table });
    return table;
  }

  find(name: QualifiedName, session: Session, exactly = false): Table | undefined {
    const { database, schema, stored } = this.locate(name, session);
    const { letterCase } = this.naming;
    const same = (a?: string, b?: string): boolean =>
      a === b || (letterCase === 'ignored' && a?.toLowerCase() === b?.toLowerCase());
    const fits = (a?: string, b?: string): boolean => a === undefined || b === undefined || same(a, b);
    const scope = this.scopeOf({ database, schema });
    const neighbours = this.byScope.get(scopeKey(stored, scope)) ?? [];
    const exact = neighbours.find(
      (each) => same(each.stored, stored) && same(each.schema, schema) && same(each.database, database),
    );
    if (exact) return exact;

    // A schema or database that either name leaves out matches any other. MySQL on Windows ignores case too.
    const isOnSearchPath = name.length === 1 && session.schema !== undefined;
    const namesakes =
      scope === undefined || (isOnSearchPath && !exactly)
        ? (this.byFoldedName.get(stored.toLowerCase()) ?? [])
        : [...neighbours, ...(this.byScope.get(scopeKey(stored, undefined)) ?? [])];
    const near = namesakes.filter((each) => {
      if (exactly)
        return !each.isTable && same(each.stored, stored) && fits(each.schema, schema) && fits(each.database, database);
      const schemaFits = fits(each.schema, schema) || isOnSearchPath;
      return (same(each.stored, stored) || letterCase === 'tables') && schemaFits && fits(each.database, database);
    });
    return near.length === 1 ? near[0] : undefined;
  }

  private scopeOf(place: Pick<Table, 'database' | 'schema'>): string | undefined {
    return place[this.naming.qualifier];
  }

  /** Returns where a name points under a session, whether or not anything is there. */
  locate(name: QualifiedName, session: Session): Pick<Table, 'database' | 'schema' | 'stored'> {
    const parts = name.map((part) => storedName(part, this.naming));
    const stored = parts.pop()!;
    const schema =
      this.naming.qualifier === 'schema' ? parts.pop() || (session.schema ?? this.naming.defaultSchema) : undefined;
    return { database: parts.pop() ?? session.database, schema, stored };
  }
}
