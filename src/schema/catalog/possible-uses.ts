// An entry's needs are those that the words around a name prove. A job that moves statements must instead assume that
// any word, even one inside a string, may name an object.

import type { QualifiedName } from '../../sql/names.js';
import { nameText, parseNameInString } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { append } from '../../support/append.js';
import { reachable } from '../../support/digraph.js';
import { stringsIn, tableNamesIn } from '../../syntax/inspect.js';
import type { Unparsed } from '../../syntax/tree/index.js';
import type { Catalog, CatalogObject, Namespace } from './catalog.js';
import { TABLE_PARTS } from './catalog.js';

/** The words of one statement that may name objects. */
export interface PossibleNames {
  names: QualifiedName[];
  session: Session;
}

const NAME_IN_TEXT = /(?:(?:"[^"\n]+"|[\p{L}_][\p{L}\p{N}_$]*)\.?)+/gu;
const NEVER_USED: readonly Namespace[] = [...TABLE_PARTS, 'variable', 'database'];

/** Returns every name in a statement, with those inside strings, where routines keep their bodies. */
export function possibleNamesIn(words: Unparsed, session: Session): PossibleNames {
  const inStrings = stringsIn(words).flatMap((text) =>
    [...text.matchAll(NAME_IN_TEXT)].map(([name]) => parseNameInString(name)),
  );
  const byText = new Map([...tableNamesIn(words), ...inStrings].map((name) => [nameText(name), name]));
  return { names: [...byText.values()], session };
}

/** Records what each object of a catalogue may call on when it is used. */
export class PossibleUses {
  private readonly uses = new Map<CatalogObject, (PossibleNames | CatalogObject)[]>();

  constructor(private readonly catalog: Catalog) {}

  /** Returns every object so far that some names may mean. `orders.total` names a table too. */
  objectsOf({ names, session }: PossibleNames): CatalogObject[] {
    const { catalog } = this;
    const objects = names.flatMap((name) =>
      name.flatMap((part, at) => {
        const namesakes = catalog.objectsNamed(part.text).filter(({ namespace }) => !NEVER_USED.includes(namespace));
        const exact = namesakes.filter(
          (object) => catalog.find(object.namespace, name.slice(0, at + 1), session) === object,
        );
        return exact.length === 0 && at === 0 ? namesakes : exact;
      }),
    );
    return [...new Set(objects)].filter(
      (object) => object.isCreated || !object.isTableOrView || object.table?.isTable || object.table?.isView,
    );
  }

  /** Names are looked up only when the object is used, since a body may name what is made after it. */
  add(object: CatalogObject, use: PossibleNames | CatalogObject): void {
    append(this.uses, object, use);
  }

  /** Returns these objects and all that using them may touch, through views, routines, defaults and triggers. */
  reachedFrom(objects: readonly CatalogObject[]): CatalogObject[] {
    const resolve = (use: PossibleNames | CatalogObject) => ('names' in use ? this.objectsOf(use) : use);
    return [...reachable(objects, (object) => this.uses.get(object)?.flatMap(resolve) ?? [])];
  }
}
