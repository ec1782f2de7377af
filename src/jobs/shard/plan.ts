import type { Config } from '../../input/config.js';
import type { Column } from '../../schema/model.js';
import { reachable } from '../../support/digraph.js';
import { didYouMean } from '../../support/suggest.js';
import { listedTables, tablesAt } from '../subset/config.js';
import type { KeyReference } from '../subset/linker.js';
import { guessLookups } from '../subset/lookups.js';
import type { RowTable } from '../subset/model.js';
import type { SubsetOptions, Subsetter } from '../subset/subsetter.js';
import { tableNames } from '../subset/subsetter.js';
import type { ShardConfig, ShardTableConfig } from './config.js';
import { columnNames, detectTenantColumn, tenantColumns } from './tenant-column.js';

/** `normal` is a table that no key ties to a tenant. */
export type ShardClass = 'tenant-root' | 'tenant-dependent' | 'junction' | 'lookup' | 'system' | 'normal';

/** What the flags, the config and the keys make of each table. */
export class ShardPlan {
  readonly column: string;
  readonly isDetected: boolean;
  readonly references: KeyReference[];
  /** The column that names a row's tenant, for each table that has one. */
  readonly tenantColumns: Map<RowTable, Column>;
  private readonly entries = new Map<RowTable, ShardTableConfig>();
  private readonly includeGlobal: SubsetOptions['includeGlobal'];
  private tenanted = new Set<RowTable>();
  private lookups = new Set<RowTable>();

  constructor(
    private readonly subsetter: Subsetter,
    private readonly config: Config<ShardConfig>,
    options: SubsetOptions & { tenantColumn?: string },
  ) {
    const { space } = subsetter;
    const { tenant = {}, tables = {}, include_global } = config.value;
    this.references = [...subsetter.graph.relations];
    this.includeGlobal = options.includeGlobal ?? include_global ?? 'lookups';
    for (const [pattern, entry] of Object.entries(tables)) this.readEntry(pattern, entry);

    const listed = listedTables(config, ['tenant', 'root_tables'], tenant.root_tables, space);
    const roots = options.rootTables?.length ? subsetter.named(options.rootTables) : listed;
    const given = options.tenantColumn ?? tenant.column;
    this.isDetected = given === undefined;
    this.column = given ?? detectTenantColumn(space.tables);
    this.tenantColumns = tenantColumns(subsetter, this.column, roots);
    const byRole = this.withRole('root', 'tenant_root');
    for (const [table, column] of byRole.length > 0 ? tenantColumns(subsetter, this.column, byRole) : [])
      this.tenantColumns.set(table, column);
    for (const table of this.withRole('dependent', 'tenant_dependent')) this.tenantColumns.delete(table);
  }

  /** Works out which tables belong to tenants and which are lookups. Call this once the rows are linked. */
  settle(): void {
    const { space, graph } = this.subsetter;
    const childrenOf = ({ schema, referrers }: RowTable): RowTable[] => {
      const declared = graph.childrenOf(schema).map((child) => space.find(child.table)!);
      return [...declared, ...referrers.map((link) => link.child)].filter((child) => this.inherits(child));
    };
    this.tenanted = reachable(this.tenantColumns.keys(), childrenOf);
    const open = space.tables.filter((table) => !this.tenanted.has(table) && !this.entries.get(table)?.role);
    const guessed = guessLookups(
      graph,
      open.filter((table) => !table.schema.column(this.column)),
    );
    this.lookups = new Set([...guessed, ...this.withRole('lookup', 'global')]);
  }

  /** Whether a table's rows belong to the tenant of their parents. */
  inherits(table: RowTable): boolean {
    const role = this.entries.get(table)?.role;
    return role !== 'lookup' && role !== 'global' && role !== 'system';
  }

  /** Whether a tenant's own rows of a table are kept for their own sake. */
  takesOwnRows(table: RowTable): boolean {
    const { role, include } = this.entries.get(table) ?? {};
    return include !== false && role !== 'system';
  }

  classOf(table: RowTable): ShardClass {
    const role = this.entries.get(table)?.role;
    if (role === 'system' || role === 'junction') return role;
    if (this.lookups.has(table)) return 'lookup';
    if (this.tenantColumns.has(table)) return 'tenant-root';
    return this.tenanted.has(table) ? 'tenant-dependent' : 'normal';
  }

  /** Returns the tables that every tenant gets whole, and warns of any that the user did not name. */
  wholeTables(): RowTable[] {
    const { subsetter } = this;
    const { warnings } = subsetter.dump;
    const filled = subsetter.space.included.filter((table) => table.size > 0);
    const whole = new Set(filled.filter((table) => this.isAskedWhole(table)));
    const unasked = [...whole].filter((table) => this.classOf(table) === 'normal' && !this.entries.has(table));
    if (unasked.length > 0)
      warnings.once(
        `kept whole, whoever their rows belong to, since no key ties them to a tenant: ${tableNames(unasked)}`,
      );
    for (const table of filled.filter((each) => !whole.has(each))) {
      const reason = subsetter.isStorage(table) ? 'it stores a virtual table' : table.opaqueReason;
      if (!reason) continue;
      if (this.tenanted.has(table)) {
        subsetter.reportKeyProblem(
          `the output may lack rows of ${table.name} that it needs: ${reason}`,
          `opaque ${table.name}`,
        );
      } else {
        warnings.once(`${table.name} is kept whole, whoever its rows belong to: ${reason}`);
        whole.add(table);
      }
    }
    return [...whole];
  }

  /** The tables with rows that no key leads to, and that the config says nothing of. */
  unreachedTables(whole: readonly RowTable[]): RowTable[] {
    const reached = reachable([...this.tenanted, ...whole], (table) => table.parents());
    const isOpen = (table: RowTable): boolean => !this.entries.has(table) && !this.lookups.has(table);
    return this.subsetter.space.included.filter((table) => table.size > 0 && !reached.has(table) && isOpen(table));
  }

  private isAskedWhole(table: RowTable): boolean {
    const { include } = this.entries.get(table) ?? {};
    if (include !== undefined) return include;
    const name = this.classOf(table);
    if (name === 'lookup') return this.includeGlobal !== 'none';
    return this.includeGlobal === 'all' && name !== 'system' && !this.tenanted.has(table);
  }

  private withRole(...roles: ShardTableConfig['role'][]): RowTable[] {
    return [...this.entries].filter(([, { role }]) => roles.includes(role)).map(([table]) => table);
  }

  private readEntry(pattern: string, entry: ShardTableConfig): void {
    const tables = tablesAt(this.config, ['tables', pattern], pattern, this.subsetter.space);
    if (entry.skip) this.subsetter.leaveOut(tables);
    for (const table of tables) {
      this.entries.set(table, { ...this.entries.get(table), ...entry });
      if (entry.self_fk !== undefined) this.addSelfReference(table, entry.self_fk, ['tables', pattern, 'self_fk']);
    }
  }

  private addSelfReference(table: RowTable, name: string, path: string[]): void {
    const { schema } = table;
    const column = schema.column(name);
    const key = schema.primaryKey;
    if (!column)
      throw this.config.error(path, `names no column of ${table.name}`, didYouMean(name, columnNames([table])));
    if (key?.length !== 1) throw this.config.error(path, `needs a primary key of one column in ${table.name}`);
    this.references.push({ child: schema, columns: [column], parent: schema, parentColumns: key });
  }
}
