import type { Table } from '../scan/tables.js';
import { Namer } from './namer.js';
import type { Translation } from './translation.js';

export interface TableName {
  /** The name in quotes, with its schema. */
  name: string;
  bareName: string;
  bareSchema?: string;
}

/** Names tables and views in the target, in schemas where it has them. */
export class TableNames {
  /** The schemas to create, by their bare names. */
  readonly schemas = new Set<string>();
  private readonly namers = new Map<string | undefined, Namer>();
  private readonly hasSeveral: { databases: boolean; schemas: boolean };

  constructor(
    private readonly translation: Translation,
    tables: readonly Table[],
  ) {
    const several = (field: 'database' | 'schema'): boolean =>
      new Set(tables.flatMap((table) => table[field] ?? [])).size > 1;
    this.hasSeveral = { databases: several('database'), schemas: several('schema') };
  }

  /** Returns the namespace that a table shares with its neighbours and their constraints. */
  namerOf(schema: string | undefined): Namer {
    const namer = this.namers.get(schema) ?? new Namer(this.translation.target.names);
    this.namers.set(schema, namer);
    return namer;
  }

  /**
   * Returns what sets a table apart from others of its name. The default schema and an only database or owner do not.
   */
  private homeOf({ database, schema }: Table): string | undefined {
    const { defaultSchema } = this.translation.source.dialect.naming;
    const isOwn = defaultSchema === undefined ? this.hasSeveral.schemas : schema?.toLowerCase() !== defaultSchema;
    const parts = [this.hasSeveral.databases ? database : undefined, isOwn ? schema : undefined];
    return (
      parts.flatMap((part) => (part === undefined ? [] : this.translation.spellStored(part))).join('_') || undefined
    );
  }

  /** Sorts the tables and views of the default schema first, so that they keep their names. */
  inClaimingOrder<T extends { table: Table }>(things: readonly T[]): T[] {
    return things.toSorted(
      (a, b) => Number(this.homeOf(a.table) !== undefined) - Number(this.homeOf(b.table) !== undefined),
    );
  }

  claim(table: Table, line: number): TableName {
    const { translation } = this;
    const { target, notes, quote } = translation;
    const home = this.homeOf(table);
    const bareSchema = target.names.hasSchemas && home !== undefined ? new Namer(target.names).claim(home) : undefined;
    const wanted = translation.spellStored(table.stored);
    const bareName = this.namerOf(bareSchema).claim(wanted, ...(home && !bareSchema ? [`${home}_${wanted}`] : []));
    if (bareName !== wanted)
      notes.feature('renamed table', { line, table: table.name }, `it is renamed to ${bareName}`, {
        suggestion: 'Change what refers to it.',
      });
    if (bareSchema !== undefined) this.schemas.add(bareSchema);
    return {
      name: bareSchema === undefined ? quote(bareName) : `${quote(bareSchema)}.${quote(bareName)}`,
      bareName,
      bareSchema,
    };
  }
}
