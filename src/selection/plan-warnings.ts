// These warnings say what a partial result needs and lacks, and what was left out on suspicion.
import type { CatalogObject } from '../schema/catalog/catalog.js';
import { defines, type Entry, subjectsOf } from '../schema/catalog/entries.js';
import { formatCount } from '../support/format.js';
import type { Warnings } from '../support/warnings.js';
import type { ForeignKeyEdge, Plan } from './plan.js';

/** Past this many warnings of one kind, the rest are only counted. */
const SHOWN = 100;

const wordsOf = (kind: string): string => kind.toLowerCase().replaceAll('_', ' ');
const describe = ({ kind, name, namespace }: CatalogObject): string =>
  namespace === 'variable' ? `the variable ${name}` : `${wordsOf(kind ?? 'table')} ${name}`;
const describeKey = ({ entry, child }: ForeignKeyEdge): string =>
  entry.part ? `the key ${entry.part} of ${child.name}` : `a key of ${child.name}`;

export class PlanWarnings {
  private readonly said = new Map<string, Set<string>>();

  constructor(
    private readonly plan: Plan,
    private readonly warnings: Warnings,
  ) {}

  report(unsolved: readonly ForeignKeyEdge[]): void {
    const { plan } = this;
    for (const key of plan.keys) this.reportKey(key);
    for (const entry of plan.entries) {
      if (plan.keeps(entry)) this.reportNeeds(entry);
      else this.reportOmission(entry);
    }
    for (const object of plan.catalog.all) this.reportDependents(object);
    this.reportDefaultPrivileges();
    if (plan.catalog.dialect.loading.keySwitch) return;
    for (const key of unsolved) {
      this.say(
        'order',
        `${describeKey(key)} is a foreign key to ${key.parent.name}, whose rows come later; where it is in force, the server may refuse them`,
      );
    }
  }

  private say(kind: string, message: string): void {
    const said = this.said.get(kind) ?? new Set();
    this.said.set(kind, said);
    if (said.has(message)) return;
    said.add(message);
    this.warnings.add(message, said.size < SHOWN ? message : `selection ${kind}`);
  }

  private reportKey(key: ForeignKeyEdge): void {
    const { plan } = this;
    const { child, parent } = key;
    if (plan.statuses.of(child) !== 'chosen') return;
    const holders = plan.statuses.holdersOf(parent);
    if (plan.statuses.of(parent) === 'left out') {
      if (!plan.keeps(key.entry) && !plan.keepsRows(child)) return;
      this.say('key', `${describeKey(key)} refers to ${parent.name}, which is left out`);
    } else if (plan.keepsRows(child) && !holders.every((holder) => plan.keepsRows(holder))) {
      this.say('key', `${describeKey(key)} refers to rows of ${parent.name} that are left out, so it does not hold`);
    }
  }

  private reportNeeds(entry: Entry): void {
    const { plan } = this;
    const [first] = subjectsOf(entry);
    const subject = first && plan.statuses.ownerOrSelf(first);
    for (const { object, how } of entry.needs) {
      const readsRows = !defines(entry) && object.table?.isTable === true && !plan.keepsRows(object);
      if (how === 'key' || object.namespace !== 'relation' || !(plan.isAbsent(object) || readsRows)) continue;
      let user = subject ? describe(subject) : `the statement at line ${formatCount(entry.line)}`;
      if (entry.part && entry.kind) user = `${wordsOf(entry.kind)} ${entry.part} of ${subject?.name}`;
      if (entry.action === 'rows' || entry.action === 'change') user = `a statement that fills ${subject?.name}`;
      const verb = entry.attachesTo ? 'belongs to' : 'uses';
      this.say(
        'need',
        `${user} ${verb} ${object.name}, ${plan.isAbsent(object) ? 'which is' : 'whose rows are'} left out`,
      );
    }
  }

  private reportOmission(entry: Entry): void {
    const { plan } = this;
    const { statuses, choice } = plan;
    const { schemaOnly, dataOnly } = choice.options;
    const { action, subject, reaches = [] } = entry;
    const others = entry.count > 1 ? ` and ${formatCount(entry.count - 1)} more of its kind` : '';
    const statement = `the statement at line ${formatCount(entry.line)}${others}`;
    const isOtherSide = defines(entry) || action.startsWith('drop') ? dataOnly : schemaOnly;
    const leftOutTable = action === 'change' ? plan.leftOutTableReachedBy(entry) : undefined;
    const touched = [...subjectsOf(entry), ...reaches];
    const isKept = (object: CatalogObject) =>
      action === 'change' ? plan.keepsRows(object) : statuses.of(object) === 'chosen';
    const other = touched.find((object) => !isKept(object));

    if (action === 'unknown') {
      const suspect = plan.leftOutTableNamedBy(entry);
      if (!choice.namesTables && !suspect && !(entry.removes && statuses.isPartial)) return;
      const reason = suspect ? `it may change ${suspect.name}` : 'it may reach more than what is chosen';
      this.say('unknown', `left out ${statement}, since ${reason}: ${entry.sample}`);
    } else if (isOtherSide) {
      return;
    } else if (leftOutTable || (reaches.length > 0 && other && touched.some(isKept))) {
      this.say(
        'reach',
        `left out ${statement}, since it would also change ${(leftOutTable ?? other)?.name}: ${entry.sample}`,
      );
    } else if (action === 'drop part' && subject && statuses.isStray(subject)) {
      this.say('stray', `left out ${statement}, since the dump does not show which table has ${subject.name}`);
    } else if (action === 'counter' && subject?.isSequence) {
      this.reportPosition(subject);
    } else if (action === 'rows' && choice.keepsRows(subject!.table!)) {
      this.say('trace', `left out the rows of ${subject?.name}, which hold values of rows that are left out`);
    }
  }

  private reportPosition(sequence: CatalogObject): void {
    const users = [...(sequence.users ?? [])];
    if (users.some((user) => this.plan.keepsRows(user))) {
      this.say(
        'position',
        `the position of ${sequence.name} is left out, since tables that are left out draw on it too`,
      );
    } else if (users.length === 0 && !sequence.owner && !sequence.isCreated && this.plan.choice.namesTables) {
      this.say(
        'position',
        `the position of ${sequence.name} is left out, since the dump does not show which table draws on it; name it in --tables to have it`,
      );
    }
  }

  /** What is left out and depends on a chosen table stays as it is, so it may be in the way. */
  private reportDependents(object: CatalogObject): void {
    const { plan } = this;
    const { statuses, catalog } = plan;
    if (!object.isTableOrView || statuses.of(object) !== 'chosen' || !statuses.isPartial) return;
    const inheritor =
      plan.choice.namesTables && plan.inheritorsOf(object).find((other) => statuses.of(other) === 'left out');
    if (inheritor && !plan.choice.options.schemaOnly)
      this.say('heir', `${inheritor.name} is left out, though its rows are part of ${object.name}`);
    if (!plan.replaces(object) || !statuses.isUndroppable(object) || catalog.dialect.loading.keySwitch) return;
    const dependent = statuses
      .lineageOf(object)
      .flatMap((table) => plan.dependentsOf(table))
      .find((other) => statuses.of(other) !== 'chosen');
    const cause = dependent
      ? `${describe(dependent)} depends on ${object.name} and is not chosen`
      : `${object.name} is tied to a table that is not chosen`;
    if (!plan.staysInPlace(object)) {
      if (dependent?.table?.isTable) this.say('pinned', `${cause}; where both exist, the server will refuse the DROP`);
    } else if (statuses.holdersOf(object).some((holder) => statuses.of(holder) !== 'chosen')) {
      this.say(
        'pinned',
        `a partition of ${object.name} is left out; where ${object.name} exists, it keeps its definition`,
      );
    } else if (object.table?.isTable) {
      const isReferenced = plan.keysTo(object).some(({ child }) => child !== object && statuses.isUndroppable(child));
      const keys = isReferenced ? '; that takes a superuser, and the keys that point at it are not checked again' : '';
      this.say(
        'pinned',
        `${cause}; where both exist, ${object.name} is emptied and refilled, and keeps its columns${keys}`,
      );
    } else if (object.kind !== 'VIEW') {
      this.say('pinned', `${cause}; where it exists, ${object.name} keeps its definition`);
    }
  }

  /** A whole dump takes default privileges away before it creates its tables, and a part of one may not. */
  private reportDefaultPrivileges(): void {
    const { entries, statuses, choice } = this.plan;
    const defaults = entries.find(({ kind }) => kind === 'DEFAULT_PRIVILEGES');
    if (!defaults || !statuses.isPartial || choice.options.dataOnly) return;
    const message = `the database has default privileges (line ${formatCount(defaults.line)}); a table that is created again there gets them besides its own`;
    this.warnings.once(message);
  }
}
