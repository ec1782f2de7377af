import type { Ordering } from '../../dialects/ordering.js';
import type { Dump } from '../../scan/dump.js';
import type { Statement, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import { lineageOf } from '../../schema/graph.js';
import type { ForeignKey, Schema } from '../../schema/model.js';
import { nameText } from '../../sql/names.js';
import type { Effect, Placement } from './block.js';
import { Catalog, type Mention, mentionsOf } from './catalog.js';

const BARRIER: Placement = { barrier: 'firm' };
/** In a table's definition, a word is another table's name only after one of these. Elsewhere it is a column's. */
const BEFORE_TABLE = /^(REFERENCES|LIKE|OF|PARTITION|INHERIT)$/;

/** A statement's names, and a test for its keywords. */
interface Reading {
  mentions: Mention[];
  has(...keys: string[]): boolean;
}

/** Works out whose each statement is and what it depends on. What it cannot see through is a barrier. */
export class Placer {
  private readonly catalog: Catalog;
  private readonly triggered = new Set<Table>();
  private readonly filled = new Set<Table>();
  private readonly seenKeys = new WeakSet<ForeignKey>();
  /** Until the next definition, all INSERTs of one kind into a table have the same effect. */
  private readonly rowEffects = new Map<string, Effect>();

  constructor(
    private readonly dump: Dump,
    private readonly schema: Schema,
    private readonly ordering: Ordering,
    /** A table may be created before those that it refers to. */
    private readonly loosensKeys: boolean,
  ) {
    this.catalog = new Catalog(dump.registry);
  }

  placeRows(statement: Statement): Placement {
    const { table, head } = statement;
    if (!table) return BARRIER;
    const model = this.schema.of(table);
    const isUnchecked = this.isUnchecked(statement);
    const usesDefaults = (head?.columns?.length ?? Infinity) < model.allColumns.length;
    const kind = `${table.id} ${isUnchecked} ${usesDefaults}`;
    let effect = this.rowEffects.get(kind);
    if (!effect) {
      this.catalog.see(table);
      this.filled.add(table);
      const family = [...lineageOf(model), ...model.inherits].map((each) => each.table);
      const draws = usesDefaults || family.some((each) => this.triggered.has(each));
      const isWritten = (thing: Table) =>
        thing.isTable || (draws && this.catalog.creatorOf(thing) === 'CREATE_SEQUENCE');
      const reads = this.catalog.usedBy(family);
      effect = { writes: reads.filter(isWritten), reads, needs: [], loads: table, isUnchecked, passesKeys: true };
      this.rowEffects.set(kind, effect);
    }
    return { subject: table, phase: 'rows', effect };
  }

  /** Call after the schema reader has taken the piece. */
  placeText(piece: TextPiece): Placement {
    const { statement } = piece;
    const { role, type, table } = statement;
    if (table && this.dump.dialect.catalogTables?.test(table.stored)) {
      return type === 'ANALYZE' || this.ordering.statisticsTables?.test(table.stored) ? {} : BARRIER;
    }
    if (table) this.catalog.see(table);
    if (table && (role === 'load' || role === 'other')) {
      return { subject: table, phase: 'rows', effect: { writes: [table], reads: [], needs: [], passesKeys: true } };
    }
    if (role === 'change') return this.placeChange(piece);
    if (type === 'REFRESH') return this.placeRefresh(this.read(piece));
    if (role === 'schema' || role === 'counter') return this.placeDefinition(statement, this.read(piece));
    return type === 'SELECT' ? this.placeQuery(this.read(piece)) : BARRIER;
  }

  private read(piece: TextPiece): Reading {
    const cursor = this.dump.cursor(piece);
    const mentions = mentionsOf(cursor);
    const keys = new Set(cursor.tokensSince(0).map(({ key }) => key));
    return { mentions, has: (...wanted) => wanted.some((key) => keys.has(key)) };
  }

  private resolve(mentions: readonly Mention[]): Table[] {
    return [...new Set(mentions.flatMap((mention) => this.catalog.resolve(mention)))];
  }

  private isUnchecked({ session }: Statement): boolean {
    return this.ordering.keySwitch?.isOff(session) ?? false;
  }

  /** A query that calls a function may do anything. */
  private placeQuery({ mentions, has }: Reading): Placement {
    if (has('(', 'INTO')) return BARRIER;
    return { effect: { writes: [], reads: this.catalog.usedBy(this.resolve(mentions)), needs: [] } };
  }

  private placeRefresh({ mentions }: Reading): Placement {
    const views = this.resolve(mentions);
    return views.length > 0 ? { effect: { writes: views, reads: this.catalog.usedBy(views), needs: [] } } : BARRIER;
  }

  /** A change to rows may cascade anywhere. Emptying a table before its rows come is part of loading it. */
  private placeChange(piece: TextPiece): Placement {
    const { type, table } = piece.statement;
    if (!table || this.filled.has(table) || (type !== 'DELETE' && type !== 'TRUNCATE')) return BARRIER;
    return this.read(piece).has('WHERE', 'CASCADE') ? BARRIER : this.clearing(piece.statement, table, 'rows');
  }

  /** With checks on, a child must be cleared before its parent, so the statement does not follow its table. */
  private clearing(statement: Statement, subject: Table, phase: 'define' | 'rows'): Placement {
    const isUnchecked = this.isUnchecked(statement);
    const effect = { writes: [subject], reads: [], needs: [], clears: subject, isUnchecked };
    return { subject, phase: isUnchecked ? phase : 'clear', effect };
  }

  private placeDefinition(statement: Statement, reading: Reading): Placement {
    const { catalog } = this;
    const { type, table, objectName, session } = statement;
    this.rowEffects.clear();
    const isNamed = objectName && (!table || type === 'CREATE_SEQUENCE');
    const object = isNamed ? this.dump.registry.resolve(objectName, session) : undefined;
    const thing = object ?? table;
    if (!thing) {
      const isLocal = type === 'COMMENT' || (/^(GRANT|REVOKE)$/.test(type) && !reading.has('IN'));
      return isLocal ? { effect: { writes: [], reads: [], needs: this.resolve(reading.mentions) } } : BARRIER;
    }
    catalog.see(thing);
    const isMade = catalog.creatorOf(thing) !== undefined || this.filled.has(thing);
    const isDrop = type.startsWith('DROP_') || (type === 'ALTER_TABLE' && reading.has('DROP'));
    if (isDrop && !isMade) return this.clearing(statement, thing, 'define');
    if (type === 'DROP_TABLE' || type === 'ALTER_TABLE' ? isDrop : isDrop && !table) return BARRIER;
    if (type.startsWith('ALTER_') && reading.has('RENAME', 'CHANGE')) return BARRIER;
    if (!object) return this.placeOnTable(statement, thing, reading);

    if (type.startsWith('CREATE_')) {
      if (isMade && reading.has('OR')) return BARRIER;
      catalog.create(object, type);
      catalog.addUses(object, reading.mentions);
    } else if (!isMade) {
      const owner = catalog.ownerByName(object, session);
      return owner
        ? { subject: owner, phase: 'rows', effect: { writes: [owner], reads: [], needs: [], passesKeys: true } }
        : BARRIER;
    }
    const needs = this.resolve(reading.mentions);
    const runsQuery = type === 'CREATE_MATERIALIZED_VIEW' || statement.role === 'counter';
    const reads = runsQuery ? catalog.usedBy(needs) : [];
    return { subject: object, phase: 'define', effect: { writes: [object], reads, needs } };
  }

  private placeOnTable(statement: Statement, table: Table, { mentions, has }: Reading): Placement {
    const { catalog } = this;
    const { type, objectName, session } = statement;
    const isCreate = type === 'CREATE_TABLE';
    const isTrigger = type === 'CREATE_TRIGGER' || type === 'CREATE_RULE';
    const runsQuery = has('SELECT') && type !== 'CREATE_TRIGGER';
    const namesTablesFreely = runsQuery || has('INHERITS', 'UNION') || type === 'CREATE_RULE';
    const needs = mentions.flatMap((mention) => {
      const isLoose = isCreate && this.loosensKeys && mention.after === 'REFERENCES';
      const isQualified = mention.name.length > 1 && !isTrigger;
      const mayBeTable = !isLoose && (namesTablesFreely || isQualified || BEFORE_TABLE.test(mention.after));
      return catalog.resolve(mention).filter((thing) => mayBeTable || !thing.isTable);
    });
    if (isTrigger) {
      this.triggered.add(table);
      catalog.addUses(table, mentions);
    } else if (isCreate || type === 'ALTER_TABLE') {
      catalog.addUses(
        table,
        needs.filter((thing) => !thing.isTable),
      );
    }
    if (isCreate) catalog.create(table, type);

    const keys = this.schema.byTable.get(table)?.foreignKeys.filter((key) => !this.seenKeys.has(key)) ?? [];
    for (const key of keys) this.seenKeys.add(key);
    const isKeyOnly = type === 'ALTER_TABLE' && keys.length === 1 && addsOnly(mentions) && !has('PRIMARY', 'UNIQUE');
    const isRemark = /^(COMMENT|GRANT|REVOKE)$/.test(type) && !has('CONSTRAINT');
    const sequence = type === 'ALTER_SEQUENCE' && objectName ? [this.dump.registry.resolve(objectName, session)] : [];
    const effect: Effect = {
      writes: isKeyOnly || isRemark ? [] : [table, ...sequence],
      reads: runsQuery ? catalog.usedBy(needs) : [],
      needs: [...new Set([table, ...needs])],
      creates: isCreate ? table : undefined,
      keys,
      isUnchecked: this.isUnchecked(statement),
    };
    return { subject: table, phase: isKeyOnly ? 'key' : 'define', effect };
  }
}

/** Whether all that an ALTER TABLE adds or changes is constraints. */
function addsOnly(mentions: readonly Mention[]): boolean {
  return mentions.every(({ name, after }) => {
    const word = nameText(name).toUpperCase();
    if (after === 'ADD') return word === 'CONSTRAINT' || word === 'FOREIGN';
    return after !== ',' || !/^(ALTER|MODIFY)$/.test(word);
  });
}
