import type { Dialect } from '../dialects/dialect.js';
import { quoteName } from '../dialects/literals.js';
import type { Target, TargetColumn, TargetTable } from '../dialects/parts/target.js';
import type { Counters } from '../rows/counters.js';
import type { Profiles } from '../rows/profile.js';
import type { Table, TableRegistry } from '../scan/tables.js';
import type { Column, Schema, TableSchema, WrittenExpression } from '../schema/model.js';
import { type Identifier, lastPart, type QualifiedName, storedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import { quoted } from '../syntax/build.js';
import type { Expression, TreeNode } from '../syntax/tree/index.js';
import { Lowering } from './lower.js';
import type { Notes } from './notes.js';
import { refuse } from './obstacle.js';
import type { Scope } from './resolve/expressions.js';
import { ExpressionResolver } from './resolve/expressions.js';
import { usesBuiltin } from './resolve/families.js';
import type { OutputRelation, QueryContext } from './resolve/queries.js';
import type { TypeMap } from './type-map.js';

/** What a pass over a dump has learned of it. */
export interface SourceDump {
  dialect: Dialect;
  registry: TableRegistry;
  schema: Schema;
  profiles: Profiles;
  counters: Counters;
}

export interface TranslationOptions {
  includes(table: Table): boolean;
  /** Some tables are left out, and may be in the target database already, with the types that they share. */
  isPartial?: boolean;
  typeMap?: TypeMap;
  needsKeysFirst?(table: TableSchema): boolean;
  /** Tells whether a generated column's dumped values are loaded as they are. */
  keepsValues?(column: Column): boolean;
}

/** One schema on its way to one target: what has been made of its tables and columns so far. */
export class Translation {
  /** A partition that is folded into its parent has the parent's entries. */
  readonly tables = new Map<TableSchema, TargetTable>();
  readonly columns = new Map<Column, TargetColumn>();
  readonly relations = new Map<Table, OutputRelation>();

  readonly isNative: boolean;
  private readonly lowering: Lowering;

  constructor(
    readonly source: SourceDump,
    readonly dialect: Dialect,
    readonly target: Target,
    readonly notes: Notes,
    readonly options: TranslationOptions,
  ) {
    this.lowering = new Lowering(dialect, target);
    this.isNative = source.dialect === dialect;
  }

  readonly quote = (name: string): string => quoteName(this.dialect, name);

  /** Oracle stores in upper case what everyone else would write in lower case. */
  spellStored(stored: string): string {
    return this.source.dialect.naming.unquotedCase === 'upper' && stored === stored.toUpperCase()
      ? stored.toLowerCase()
      : stored;
  }

  readonly spell = (identifier: Identifier): string =>
    this.spellStored(storedName(identifier, this.source.dialect.naming));

  queryContext(session: Session, home?: Table): QueryContext {
    const { spell, source } = this;
    const relation = (name: QualifiedName): OutputRelation | undefined => {
      const table =
        source.registry.find(name, session) ??
        source.registry.find(name, { ...session, database: home?.database, schema: home?.schema });
      return table && this.relations.get(table);
    };
    return { dialect: source.dialect, session, spell, relation };
  }

  columnNamed(table: TableSchema, name: QualifiedName): TargetColumn | undefined {
    const column = table.column(lastPart(name).text);
    return column && this.columns.get(column);
  }

  /** Returns a scope of the columns of one table. In the result, `qualifier` stands before their names. */
  scopeOf(table: TableSchema, qualifier: QualifiedName = []): Scope {
    return {
      column: (name) => {
        const column = this.columnNamed(table, name);
        return column && { kind: 'name', name: [...qualifier, quoted(column.bareName)], family: column.type.family };
      },
    };
  }

  resolver(session: Session, scope: Scope): ExpressionResolver {
    return new ExpressionResolver(this.source.dialect, session, scope);
  }

  resolve({ tree, session }: WrittenExpression, scope: Scope): Expression {
    return this.resolver(session, scope).resolve(tree);
  }

  lower<Tree extends TreeNode>(resolved: Tree): Tree {
    return this.lowering.lower(resolved);
  }

  /** Lowers a check, an index or a generated column, which must give the same result every time. */
  lowerStable(resolved: Expression): Expression {
    return usesBuiltin(resolved, 'varies') ? refuse('the time or a random value') : this.lower(resolved);
  }
}
