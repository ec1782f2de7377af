import { Dependents } from '../subset/dependents.js';
import { KeptRows } from '../subset/kept-rows.js';
import { MISSING, type RowSpace, type RowTable } from '../subset/model.js';
import type { RowSet } from '../subset/row-set.js';
import type { ShardPlan } from './plan.js';
import type { Tenant } from './tenant-finder.js';

/** Chooses the rows of one tenant after another. */
export class Sharder {
  readonly kept: KeptRows;
  private readonly dependents: Dependents;
  /** The rows of any tenant, and the rows of the tenant that was chosen last. */
  private readonly ofAnyTenant: RowSet;
  private readonly own: RowSet;

  /** A row in `withTenantValue` belongs to the tenant that it names, whatever its parents say. */
  constructor(
    private readonly space: RowSpace,
    private readonly plan: ShardPlan,
    private readonly whole: readonly RowTable[],
    withTenantValue: RowSet,
  ) {
    this.kept = new KeptRows(space);
    this.dependents = new Dependents(space, (link) => plan.inherits(link.child), withTenantValue);
    this.ofAnyTenant = space.newSet();
    this.own = space.newSet();
    for (const table of plan.tenantColumns.keys())
      withTenantValue.each(table, (row) => this.dependents.spread(row, this.ofAnyTenant));
  }

  choose({ rows }: Tenant): void {
    const { kept, own, plan } = this;
    const tables = this.space.included;
    kept.clear();
    own.clear();
    for (let index = 0; index < rows.length; index++) this.dependents.spread(rows.get(index), own);
    for (const table of tables.filter((each) => plan.takesOwnRows(each)))
      own.each(table, (row) => kept.addWithParents(table, row));
    for (const table of this.whole) {
      for (let row = table.first; row < table.end; row++) kept.addWithParents(table, row);
    }
    for (const table of tables.filter((each) => plan.classOf(each) === 'junction' && plan.takesOwnRows(each)))
      this.join(table);
  }

  /** How many kept rows of each table are another tenant's. */
  foreignRows(): Map<RowTable, number> {
    const counts = new Map<RowTable, number>();
    for (const table of this.space.included) {
      let count = 0;
      this.kept.set.each(table, (row) => {
        if (!this.own.has(row) && this.ofAnyTenant.has(row)) count++;
      });
      if (count > 0) counts.set(table, count);
    }
    return counts;
  }

  /** How many rows of each table have no tenant, because the parent that would name one is not in the dump. */
  orphanRows(): Map<RowTable, number> {
    const counts = new Map<RowTable, number>();
    const isTenants = (table: RowTable): boolean => this.plan.classOf(table).startsWith('tenant');
    for (const table of this.space.included.filter((each) => isTenants(each) && !this.whole.includes(each))) {
      const links = table.links.filter((link) => link.missingCount > 0 && link.parents.some(isTenants));
      for (let row = table.first; links.length > 0 && row < table.end; row++) {
        const isOrphan = !this.ofAnyTenant.has(row) && links.some((link) => link.parentOf(row) === MISSING);
        if (isOrphan) counts.set(table, (counts.get(table) ?? 0) + 1);
      }
    }
    return counts;
  }

  /** Keeps the rows that join rows which are kept anyway. */
  private join(table: RowTable): void {
    const { kept } = this;
    for (let row = table.first; row < table.end; row++) {
      if (this.ofAnyTenant.has(row)) continue;
      const parents = table.links.map((link) => link.parentOf(row)).filter((parent) => parent !== 0);
      if (parents.length > 0 && parents.every((parent) => parent > 0 && kept.set.has(parent))) kept.add(table, row);
    }
  }
}
