import type { LoadRules } from '../../dialects/parts/loading.js';
import type { Watcher } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import type { Piece, Statement, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { CatalogObject } from '../../schema/catalog/catalog.js';
import { Contents } from '../../schema/catalog/contents.js';
import type { Entry } from '../../schema/catalog/entries.js';
import { subjectsOf } from '../../schema/catalog/entries.js';
import type { PossibleNames } from '../../schema/catalog/possible-uses.js';
import { PossibleUses, possibleNamesIn } from '../../schema/catalog/possible-uses.js';
import { impliedOwners } from '../../schema/catalog/sequences.js';
import { lineageOf } from '../../schema/graph.js';
import type { ForeignKey, Schema } from '../../schema/model.js';
import { calledNamesIn, dropsPart, hasSelect, saysUnparsed } from '../../syntax/inspect.js';
import type { AlterAction, StatementTree, TableElement } from '../../syntax/tree/index.js';
import { nodesOfKind } from '../../syntax/walk.js';
import type { BlockEffect, Placement } from './block.js';

const BARRIER: Placement = { barrier: 'firm' };

/** A statement without rows, as its tree and as the catalogue has it. */
interface Parsed {
  statement: Statement;
  tree: StatementTree;
  entry: Entry;
  names: PossibleNames;
}

const actionsOf = (tree: StatementTree): AlterAction[] => (tree.kind === 'alter table' ? tree.actions : []);

function renames(tree: StatementTree): boolean {
  const isRename = (action: AlterAction): boolean =>
    action.kind === 'rename column' || (action.kind === 'modify' && action.formerName !== undefined);
  return actionsOf(tree).some(isRename) || saysUnparsed(tree, 'RENAME', 'CHANGE');
}

/** Tells whether a statement is an ALTER TABLE that adds nothing but foreign keys and checks. */
function addsOnlyKeys(tree: StatementTree): boolean {
  const isKey = ({ kind }: TableElement): boolean => kind === 'foreign key' || kind === 'check';
  return (
    tree.kind === 'alter table' && tree.actions.every((action) => action.kind === 'add' && action.elements.every(isKey))
  );
}

const isTable = ({ table }: CatalogObject): boolean => table?.isTable === true;

/**
 * Works out which object each statement belongs to and what it depends on. A statement that cannot be understood is a
 * barrier.
 */
export class Placer implements Watcher {
  private readonly contents: Contents;
  private readonly uses: PossibleUses;
  private entry: Entry | undefined;
  /** The objects that the statements so far have created, and the tables that they have filled. */
  private readonly made = new Set<CatalogObject>();
  private readonly filled = new Set<Table>();
  private readonly triggered = new Set<CatalogObject>();
  private readonly seenKeys = new WeakSet<ForeignKey>();
  /** Until the next definition, all INSERTs of one kind into a table have the same effect. */
  private readonly rowEffects = new Map<string, BlockEffect>();

  constructor(
    private readonly dump: Dump,
    private readonly schema: Schema,
    private readonly loading: LoadRules,
    /** A table may be created before those that it refers to. */
    private readonly loosensKeys: boolean,
  ) {
    this.contents = new Contents(dump);
    this.uses = new PossibleUses(this.contents.catalog);
  }

  /** Records a piece in the catalogue. Call this before the piece is placed. */
  take(piece: Piece): void {
    if (piece.part !== 'rows') this.entry = this.contents.take(piece);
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
      this.filled.add(table);
      this.made.add(this.objectOf(table));
      const family = [...lineageOf(model), ...model.inherits].map((each) => this.objectOf(each.table));
      const draws = usesDefaults || family.some((each) => this.triggered.has(each));
      const isWritten = (object: CatalogObject) =>
        isTable(object) || (draws && object.isSequence && this.made.has(object));
      const reads = this.uses.reachedFrom(family);
      effect = { writes: reads.filter(isWritten), reads, needs: [], loads: table, isUnchecked, passesKeys: true };
      this.rowEffects.set(kind, effect);
    }
    return { subject: this.objectOf(table), phase: 'rows', effect };
  }

  placeText(piece: TextPiece): Placement {
    const { role, type, table } = piece.statement;
    if (table && this.dump.dialect.catalogTables?.test(table.stored)) {
      return type === 'ANALYZE' || this.loading.statisticsTables?.test(table.stored) ? {} : BARRIER;
    }
    if (table && (role === 'load' || role === 'other')) return withRowsOf(this.objectOf(table));
    if (role === 'change') return this.placeChange(piece);
    if (type === 'REFRESH') return this.placeRefresh(this.parse(piece));
    if (role === 'schema' || role === 'counter') return this.placeDefinition(this.parse(piece));
    return type === 'SELECT' ? this.placeQuery(this.parse(piece)) : BARRIER;
  }

  private objectOf(table: Table): CatalogObject {
    return this.contents.catalog.ofTable(table);
  }

  private parse(piece: TextPiece): Parsed {
    const { statement } = piece;
    const tree = this.dump.tree(piece);
    return {
      statement,
      tree,
      entry: this.entry!,
      names: possibleNamesIn(this.dump.parser(piece).asUnparsed(), statement.session),
    };
  }

  private isUnchecked({ session }: Statement): boolean {
    return this.loading.keySwitch?.isOff(session) ?? false;
  }

  /** A query that calls a function may do anything. */
  private placeQuery({ tree, names }: Parsed): Placement {
    if (
      calledNamesIn(tree).length > 0 ||
      saysUnparsed(tree, 'INTO') ||
      nodesOfKind(tree, 'select').some(({ into }) => into)
    )
      return BARRIER;
    return { effect: { writes: [], reads: this.uses.reachedFrom(this.uses.objectsOf(names)), needs: [] } };
  }

  private placeRefresh({ entry: { subject } }: Parsed): Placement {
    return subject?.isCreated
      ? { effect: { writes: [subject], reads: this.uses.reachedFrom([subject]), needs: [] } }
      : BARRIER;
  }

  /** A change to rows may cascade anywhere. Emptying a table before its rows come is part of loading it. */
  private placeChange(piece: TextPiece): Placement {
    const { table } = piece.statement;
    if (!table || this.filled.has(table) || this.entry!.cascades || !this.dump.rowChange(piece).removesAll)
      return BARRIER;
    return this.clearing(piece.statement, this.objectOf(table), 'rows');
  }

  /** With checks on, a child must be cleared before its parent, so the statement follows its table only with checks off. */
  private clearing(statement: Statement, subject: CatalogObject, phase: 'define' | 'rows'): Placement {
    const isUnchecked = this.isUnchecked(statement);
    const effect = { writes: [subject], reads: [], needs: [], clears: subject.table, isUnchecked };
    return { subject, phase: isUnchecked ? phase : 'clear', effect };
  }

  private placeDefinition(parsed: Parsed): Placement {
    const { statement, tree, entry, names } = parsed;
    const { type, table, objectName } = statement;
    this.rowEffects.clear();
    if (!table && !objectName) {
      const isLocal = type === 'COMMENT' || ((type === 'GRANT' || type === 'REVOKE') && !saysUnparsed(tree, 'IN'));
      return isLocal ? { effect: { writes: [], reads: [], needs: this.uses.objectsOf(names) } } : BARRIER;
    }
    const isOnTable = table && !(objectName && type === 'CREATE_SEQUENCE');
    const subject = isOnTable ? this.objectOf(table) : entry.subject;
    if (!subject) return BARRIER;
    const dropsColumnOrKey = type === 'ALTER_TABLE' && (actionsOf(tree).some(dropsPart) || saysUnparsed(tree, 'DROP'));
    const isDrop = type.startsWith('DROP_') || dropsColumnOrKey;
    if (isDrop && !this.made.has(subject)) return this.clearing(statement, subject, 'define');
    if (isDrop && (!table || type === 'DROP_TABLE' || type === 'ALTER_TABLE')) return BARRIER;
    if (type.startsWith('ALTER_') && renames(tree)) return BARRIER;
    return isOnTable ? this.placeOnTable(parsed, table) : this.placeOnObject(parsed, subject);
  }

  private placeOnObject(
    { statement: { type, role, session }, tree, entry, names }: Parsed,
    object: CatalogObject,
  ): Placement {
    const { catalog } = this.contents;
    const needs = this.uses.objectsOf(names);
    if (type.startsWith('CREATE_')) {
      if (this.made.has(object) && saysUnparsed(tree, 'OR REPLACE', 'OR ALTER')) return BARRIER;
      this.made.add(object);
      this.uses.add(object, names);
    } else if (!this.made.has(object)) {
      // An index, or a sequence that has no statement of its own, came with its table.
      const implied = object.table && impliedOwners(object.table, session, catalog)[0];
      const owner = implied ? this.objectOf(implied) : catalog.homeOf(object);
      return isTable(owner) && owner !== object && !entry.attachesTo ? withRowsOf(owner) : BARRIER;
    }
    const runsQuery = type === 'CREATE_MATERIALIZED_VIEW' || role === 'counter';
    return {
      subject: object,
      phase: 'define',
      effect: { writes: [object], reads: runsQuery ? this.uses.reachedFrom(needs) : [], needs },
    };
  }

  /** In a table's definition, a word that is another table's name is most likely a column's, so only proof counts. */
  private needsOnTable({ statement: { type }, tree, entry, names }: Parsed): CatalogObject[] {
    const namesTablesFreely =
      type === 'CREATE_RULE' || (type !== 'CREATE_TRIGGER' && (hasSelect(tree) || saysUnparsed(tree, 'UNION')));
    const isLoose = type === 'CREATE_TABLE' && this.loosensKeys;
    const proven = entry.needs
      .filter(({ how }) => how === 'definition' || (how === 'key' && !isLoose))
      .map(({ object }) => object);
    const possible = this.uses.objectsOf(names).filter((object) => namesTablesFreely || !isTable(object));
    return [...subjectsOf(entry), ...(entry.reaches ?? []), ...proven, ...possible];
  }

  private placeOnTable(parsed: Parsed, table: Table): Placement {
    const { statement, tree, entry, names } = parsed;
    const { type } = statement;
    const subject = this.objectOf(table);
    const needs = this.needsOnTable(parsed);
    const isCreate = type === 'CREATE_TABLE';
    if (type === 'CREATE_TRIGGER' || type === 'CREATE_RULE') {
      this.triggered.add(subject);
      this.uses.add(subject, names);
    } else if (isCreate || type === 'ALTER_TABLE') {
      for (const object of needs.filter((each) => each.isCreated && !isTable(each))) this.uses.add(subject, object);
    }
    if (isCreate) this.made.add(subject);
    const keys = this.schema.byTable.get(table)?.foreignKeys.filter((key) => !this.seenKeys.has(key)) ?? [];
    for (const key of keys) this.seenKeys.add(key);
    const isKeyOnly = keys.length === 1 && addsOnlyKeys(tree);
    const isRemark = ['COMMENT', 'GRANT', 'REVOKE'].includes(type) && !saysUnparsed(tree, 'CONSTRAINT');
    const sequence = type === 'ALTER_SEQUENCE' ? subjectsOf(entry) : [];
    const effect: BlockEffect = {
      writes: isKeyOnly || isRemark ? [] : [subject, ...sequence],
      reads: type !== 'CREATE_TRIGGER' && hasSelect(tree) ? this.uses.reachedFrom(needs) : [],
      needs: [...new Set([subject, ...needs])],
      creates: isCreate ? table : undefined,
      keys,
      isUnchecked: this.isUnchecked(statement),
    };
    return { subject, phase: isKeyOnly ? 'key' : 'define', effect };
  }
}

/** Returns the place of a statement that belongs with a table's rows. */
function withRowsOf(table: CatalogObject): Placement {
  return { subject: table, phase: 'rows', effect: { writes: [table], reads: [], needs: [], passesKeys: true } };
}
