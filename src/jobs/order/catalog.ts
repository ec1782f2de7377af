import type { Table, TableRegistry } from '../../scan/tables.js';
import type { Cursor } from '../../sql/cursor.js';
import { nameText, parseNameInString, type QualifiedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { append } from '../../support/append.js';
import { reachable } from '../../support/digraph.js';

/** A word of a statement that may name something. */
export interface Mention {
  name: QualifiedName;
  session: Session;
  /** The keyword or symbol before it. */
  after: string;
}

const NAME_IN_TEXT = /(?:(?:"[^"\n]+"|[\p{L}_][\p{L}\p{N}_$]*)\.?)+/gu;

/** Every name in a statement, with those inside strings, where routines keep their bodies. */
export function mentionsOf(cursor: Cursor): Mention[] {
  const { session } = cursor;
  const mentions = new Map<string, Mention>();
  const add = (name: QualifiedName, after: string) =>
    mentions.set(`${after} ${nameText(name)}`, { name, session, after });
  for (let after = ''; !cursor.done; ) {
    const { kind, key, text } = cursor.peek();
    if (kind === 'word' || kind === 'name') add(cursor.qualifiedName()!, after);
    else cursor.next();
    if (kind === 'string') {
      for (const [name] of text.matchAll(NAME_IN_TEXT)) add(parseNameInString(name), '');
    }
    after = key;
  }
  return [...mentions.values()];
}

/** The named things that a script has made so far, and what each of them calls on when it is used. */
export class Catalog {
  private readonly types = new Map<Table, string>();
  private readonly byName = new Map<string, Table[]>();
  private readonly known = new Set<Table>();
  private readonly uses = new Map<Table, (Mention | Table)[]>();

  constructor(private readonly registry: TableRegistry) {}

  /** Notes a thing that the script touches, whether or not it made it. */
  see(thing: Table): void {
    if (this.known.has(thing)) return;
    this.known.add(thing);
    const key = thing.stored.toLowerCase();
    append(this.byName, key, thing);
  }

  create(thing: Table, statementType: string): void {
    this.types.set(thing, statementType);
  }

  /** The type of the statement that made it. */
  creatorOf(thing: Table): string | undefined {
    return this.types.get(thing);
  }

  /** All that a mention may mean. `orders.total` names a table too. */
  resolve({ name, session }: Mention): Table[] {
    return name.flatMap((part, index) => {
      const namesakes = this.byName.get(part.text.toLowerCase());
      if (!namesakes) return [];
      return this.registry.find(name.slice(0, index + 1), session) ?? (index === 0 ? namesakes : []);
    });
  }

  /** A mention is looked up only when the thing is used, since a body may name what is made after it. */
  addUses(thing: Table, uses: readonly (Mention | Table)[]): void {
    if (uses.length > 0) this.uses.set(thing, [...(this.uses.get(thing) ?? []), ...uses]);
  }

  /** These things and all that using them may touch, through views, routines, defaults and triggers. */
  usedBy(things: readonly Table[]): Table[] {
    const resolve = (use: Mention | Table) => ('after' in use ? this.resolve(use) : use);
    return [...reachable(things, (thing) => this.uses.get(thing)?.flatMap(resolve) ?? [])];
  }

  /** The table that a sequence such as `order_lines_id_seq` was made for without a statement of its own. */
  ownerByName(sequence: Table, session: Session): Table | undefined {
    const words = sequence.stored.split('_');
    for (let count = words.length - 2; count > 0; count--) {
      const name = [...sequence.written.slice(0, -1), { text: words.slice(0, count).join('_'), quoted: true }];
      const table = this.registry.find(name, session);
      if (table?.isTable) return table;
    }
    return undefined;
  }
}
