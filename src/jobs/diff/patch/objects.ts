import type { Table } from '../../../scan/tables.js';
import type { Need } from '../../../schema/catalog/entries.js';
import { lastPart, nameText } from '../../../sql/names.js';
import { stableComponents } from '../../../support/digraph.js';
import { idiom, textNode } from '../../../syntax/build.js';
import type { AddLabel } from '../../../syntax/tree/index.js';
import { type DumpObject, isChanged, type ObjectChange, type ObjectKind } from '../objects.js';
import { either, isBoth } from '../pairs.js';
import type { PatchScript } from './script.js';
import type { PatchSql } from './sql.js';

const VIEWS: readonly ObjectKind[] = ['VIEW', 'MATERIALIZED_VIEW'];
const ROUTINES: readonly ObjectKind[] = ['FUNCTION', 'PROCEDURE', 'AGGREGATE'];
const TYPES: readonly ObjectKind[] = ['TYPE', 'DOMAIN'];

const needsOf = (object: DumpObject | undefined): Need[] => object?.entries.flatMap(({ needs }) => needs) ?? [];

const uses = (user: DumpObject | undefined, name: string): boolean =>
  needsOf(user).some(({ object }) => object.place.stored.toLowerCase() === name.toLowerCase());

const ofKinds = (pairs: Iterable<ObjectChange>, kinds: readonly ObjectKind[]): ObjectChange[] =>
  [...pairs].filter((pair) => kinds.includes(either(pair).kind));

/** Drops and creates the objects other than tables: prerequisites before the tables, and dependents after them. */
export class ObjectSteps {
  /** The objects that differ, and the unchanged ones that would block a change to a table. */
  private readonly touched: Set<ObjectChange>;

  /** `reshaped` are tables whose columns change, and `silenced` those whose triggers must not fire. */
  constructor(
    all: readonly ObjectChange[],
    private readonly sql: PatchSql,
    private readonly script: PatchScript,
    { reshaped, silenced }: { reshaped: readonly Table[]; silenced: readonly Table[] },
  ) {
    this.touched = new Set(
      all.filter((pair) => isChanged(pair) || (pair.before?.table && silenced.includes(pair.before.table))),
    );
    if (!sql.alterStatements.viewsHoldColumns) return;
    const changedViews = ofKinds(this.touched, VIEWS).map((pair) => lastPart(either(pair).name).text);
    const names = new Set([...reshaped.map(({ stored }) => stored), ...changedViews]);
    for (const name of names) {
      for (const pair of ofKinds(all, VIEWS).filter(({ before }) => uses(before, name))) {
        this.touched.add(pair);
        names.add(lastPart(either(pair).name).text);
      }
    }
  }

  /** A new label of an enum cannot be used in the transaction that adds it. */
  extendTypes(): AddLabel[] {
    const { sql, script } = this;
    return ofKinds(this.touched, TYPES)
      .filter(isBoth)
      .flatMap(({ after }) => {
        const labelsIn = (side: 'before' | 'after') =>
          sql.sides[side].schema.types.get(lastPart(after.name).text.toLowerCase())?.type.values;
        const [had, has = []] = [labelsIn('before'), labelsIn('after')];
        if (!had || has.filter((label) => had.includes(label)).join('\0') !== had.join('\0')) {
          script.attempt(undefined, `change the type ${nameText(after.name)}`);
          return [];
        }
        return has.flatMap((label, index): AddLabel[] => {
          const next = has.slice(index).find((other) => had.includes(other));
          const rest = next === undefined ? undefined : idiom(`BEFORE ${sql.printer.text(next)}`);
          return had.includes(label)
            ? []
            : [{ kind: 'add label', name: sql.path(after.name), ifNotExists: true, label: textNode(label), rest }];
        });
      });
  }

  dropDependents(): void {
    const triggers = ofKinds(this.touched, ['TRIGGER']).flatMap(({ before }) => before ?? []);
    for (const object of [...triggers, ...this.viewsInOrder('before').reverse()]) this.drop(object);
    for (const object of this.gone(ROUTINES)) if (this.needsTable(object)) this.drop(object);
  }

  createPrerequisites(): void {
    for (const { before, after } of ofKinds(this.touched, ['SCHEMA', 'EXTENSION', ...TYPES, 'SEQUENCE'])) {
      if (after && !before) this.script.add(after.statements);
    }
    this.createRoutines(false);
  }

  private createRoutines(needTables: boolean): void {
    const { replacesRoutines } = this.sql.alterStatements;
    for (const { before, after } of ofKinds(this.touched, ROUTINES)) {
      if (!after || this.needsTable(after) !== needTables) continue;
      if (before && !replacesRoutines) this.drop(before);
      this.createWithBody(after, replacesRoutines);
    }
  }

  createDependents(): void {
    const { script } = this;
    for (const { before, after } of this.touched) if (after && !before) script.add(after.followUps);
    this.createRoutines(true);
    for (const view of this.viewsInOrder('after')) {
      script.add(view.statements);
      if (view.kind !== 'VIEW') script.attempt(undefined, `fill or index the materialized view ${nameText(view.name)}`);
    }
    for (const { after } of ofKinds(this.touched, ['TRIGGER'])) if (after) this.createWithBody(after);
  }

  dropPrerequisites(): void {
    for (const object of this.gone(ROUTINES)) if (!this.needsTable(object)) this.drop(object);
    for (const kinds of [['SEQUENCE'], TYPES, ['EXTENSION'], ['SCHEMA']] as const) {
      // A sequence that a column owns has gone with it.
      for (const object of this.gone(kinds)) this.drop(object, object.followUps.length > 0);
    }
  }

  private createWithBody({ statements, entries, session }: DumpObject, replaces = false): void {
    const { before, after } = this.sql.alterStatements.bodySettings?.(session) ?? {};
    this.script.add([before]);
    this.script.add(
      statements.map((text, at) =>
        replaces && !entries[at]!.replaces ? `CREATE OR REPLACE ${text.slice('CREATE'.length).trimStart()}` : text,
      ),
      true,
    );
    this.script.add([after]);
  }

  /** A routine may take or return the rows of a table, and an aggregate may use such a routine. */
  private needsTable(routine: DumpObject): boolean {
    // A body in quotes is not looked into until the routine runs.
    const isBodyChecked = !this.sql.sides.after.dump.dialect.syntax.dollarQuotes;
    return (
      routine.kind === 'AGGREGATE' ||
      needsOf(routine).some(({ object, how }) => object.table?.isTable && (isBodyChecked || how !== 'running'))
    );
  }

  /** The removed objects come last first, since an object may need the ones before it. */
  private gone(kinds: readonly ObjectKind[]): DumpObject[] {
    return ofKinds(this.touched, kinds)
      .flatMap(({ before, after }) => (before && !after ? [before] : []))
      .reverse();
  }

  private viewsInOrder(side: 'before' | 'after'): DumpObject[] {
    const views = ofKinds(this.touched, VIEWS).flatMap((pair) => pair[side] ?? []);
    return stableComponents(views, (view) => views.filter(({ name }) => uses(view, lastPart(name).text))).flat();
  }

  private drop({ kind, name, table, parameters }: DumpObject, mayBeGone = false): void {
    const { sql } = this;
    const on = table && sql.alterStatements.triggersNeedTable ? `ON ${sql.table(table).name}` : '';
    this.script.add([
      {
        kind: 'drop',
        object: kind.replace('_', ' '),
        ifExists: mayBeGone,
        names: [sql.path(name)],
        rest: idiom(parameters + on),
      },
    ]);
  }
}
