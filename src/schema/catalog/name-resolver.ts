import { type QualifiedName, storedName } from '../../sql/names.js';
import type { Session } from '../../sql/session.js';
import { type Catalog, type CatalogObject, type Namespace, TABLE_PARTS } from './catalog.js';
import type { NameMention } from './mentions.js';

const BY_ANY_WORD: readonly Namespace[] = ['type', 'other'];

/** Finds the objects that names in statements stand for. Where it cannot be sure, it finds too many. */
export class NameResolver {
  constructor(private readonly catalog: Catalog) {}

  objectsOf(mention: NameMention, session: Session): CatalogObject[] {
    const { catalog } = this;
    const { name, usage } = mention;
    if (usage === 'role' || usage === 'schema') return present([catalog.find(usage, name, session)]);
    if (usage !== 'call' && usage !== 'word') return present([this.relationOf(name, session)]);
    const isQualified = name.length > 1;
    const found = present([
      ...BY_ANY_WORD.map((namespace) => catalog.find(namespace, name, session)),
      usage === 'call' || isQualified ? catalog.find('routine', name, session) : undefined,
      isQualified ? this.packageOf(name, session) : undefined,
      isQualified ? this.qualifiedRelation(name, session) : undefined,
    ]);
    const isPart = isQualified && TABLE_PARTS.some((namespace) => catalog.find(namespace, name, session));
    return found.length > 0 || isPart ? found : this.extensionsFor(name, session);
  }

  /** A table that the dump does not define is no object, and neither is an alias or a variable. */
  private relationOf(name: QualifiedName, session: Session): CatalogObject | undefined {
    const object = this.catalog.find('relation', name, session);
    return object?.table?.isTable || object?.table?.isView || object?.isSequence ? object : undefined;
  }

  /** `public.orders` is a table wherever it stands, but `o.total` is a column even if a table is called `total`. */
  private qualifiedRelation(name: QualifiedName, session: Session): CatalogObject | undefined {
    const relation = this.relationOf(name, session);
    return relation?.place.schema === undefined ? undefined : relation;
  }

  private packageOf(name: QualifiedName, session: Session): CatalogObject | undefined {
    const object = this.catalog.find('routine', name.slice(0, -1), session);
    return object?.kind?.startsWith('PACKAGE') ? object : undefined;
  }

  /** A dump does not list what an extension brings, so a name that nothing else explains may be an extension's. */
  private extensionsFor(name: QualifiedName, session: Session): CatalogObject[] {
    const { extensions, dialect } = this.catalog;
    if (extensions.length === 0) return [];
    const parts = name.map((part) => storedName(part, dialect.naming));
    const [word, schema] = [parts.at(-1)!, parts.at(-2)];
    const provides = ({ place }: CatalogObject) => dialect.partialRestore.extensionProvides?.(place.stored, word);
    const here = extensions.filter(({ place }) => place.database === session.database);
    const known = here.filter((extension) => provides(extension) || extension.place.stored === word);
    if (known.length > 0) return known;
    if (schema !== undefined) {
      return here
        .filter(({ installedIn, place }) => (installedIn ?? place.stored) === schema || installedIn === undefined)
        .filter(() => this.isSchema(schema, session));
    }
    // With an empty search path, as pg_dump sets it, a bare name can only be in the server's own schema.
    const isPathEmpty = session.settings.get('search_path')?.value === '';
    const isVisible = ({ installedIn }: CatalogObject) => !isPathEmpty || installedIn === 'pg_catalog';
    return here.filter((extension) => provides(extension) === undefined && isVisible(extension));
  }

  private isSchema(text: string, session: Session): boolean {
    const isDefault = text === this.catalog.dialect.naming.defaultSchema;
    return isDefault || this.catalog.find('schema', [{ text, quoted: true }], session) !== undefined;
  }
}

function present(objects: (CatalogObject | undefined)[]): CatalogObject[] {
  return objects.filter((object) => object !== undefined);
}
