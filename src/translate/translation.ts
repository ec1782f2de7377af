import type { Dialect } from '../dialects/dialect.js';
import { quoteName } from '../dialects/literals.js';
import { type Reading, readingOf } from '../dialects/reading.js';
import type { TargetColumn, TargetTable, Writing } from '../dialects/writing.js';
import type { Counters } from '../rows/counters.js';
import type { Profiles } from '../rows/profile.js';
import type { Table, TableRegistry } from '../scan/tables.js';
import type { Column, Expression, Schema, TableSchema } from '../schema/model.js';
import { Cursor } from '../sql/cursor.js';
import { type Identifier, type QualifiedName, storedName } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import { ExpressionTranslator, type Scope } from './expression.js';
import type { Notes } from './notes.js';
import { type Operand, Operands, refuse, Untranslatable } from './operand.js';
import type { QueryContext, Relation } from './query.js';
import type { TypeMap } from './type-map.js';

/** What a pass over a dump has learned of it. */
export interface Source {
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
  /** The generated columns whose dumped values are loaded as they are. */
  keepsValues?(column: Column): boolean;
}

/** One schema on its way to one target: what has been made of its tables and columns so far. */
export class Translation {
  /** A partition that is folded into its parent has the parent's entries. */
  readonly tables = new Map<TableSchema, TargetTable>();
  readonly columns = new Map<Column, TargetColumn>();
  readonly relations = new Map<Table, Relation>();
  readonly reading: Reading;
  readonly build: Operands;
  readonly isNative: boolean;

  constructor(
    readonly source: Source,
    readonly writing: Writing,
    readonly notes: Notes,
    readonly options: TranslationOptions,
  ) {
    this.reading = readingOf(source.dialect);
    this.build = new Operands(writing);
    this.isNative = source.dialect === writing.dialect;
  }

  readonly quote = (name: string): string => quoteName(this.writing.dialect, name);

  /** Oracle stores in upper case what everyone else would write in lower case. */
  spellStored(stored: string): string {
    return this.source.dialect.naming.unquotedCase === 'upper' && stored === stored.toUpperCase()
      ? stored.toLowerCase()
      : stored;
  }

  readonly spell = (identifier: Identifier): string =>
    this.spellStored(storedName(identifier, this.source.dialect.naming));

  cursorOf({ tokens, session }: Expression): Cursor {
    return Cursor.over(tokens, this.source.dialect.syntax, session);
  }

  queryContext(session: Session, home?: Table): QueryContext {
    const { build, reading, quote, spell, source } = this;
    const relation = (name: QualifiedName): Relation | undefined => {
      const table =
        source.registry.find(name, session) ??
        source.registry.find(name, { ...session, database: home?.database, schema: home?.schema });
      return table && this.relations.get(table);
    };
    return { build, reading, quote, spell, relation };
  }

  /** The columns of one table, by their bare names. */
  scopeOf(table: TableSchema, qualifier = ''): Scope {
    return {
      column: (name) => {
        const column = table.column(name.at(-1)!.text);
        const target = column && this.columns.get(column);
        return target && { sql: qualifier + target.name, family: target.type.family };
      },
    };
  }

  expression(cursor: Cursor, scope: Scope): Operand {
    return new ExpressionTranslator(cursor, scope, this.build, this.reading).expression();
  }

  wholeExpression(expression: Expression, scope: Scope): Operand {
    const cursor = this.cursorOf(expression);
    const operand = this.expression(cursor, scope);
    return cursor.done ? operand : refuse(`"${cursor.peek().text}"`);
  }
}

/** The result of `work`, or else what `otherwise` makes of the reason why there is none. */
export function attempt<T>(work: () => T, otherwise: (obstacle: string) => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Untranslatable) return otherwise(error.message);
    throw error;
  }
}
