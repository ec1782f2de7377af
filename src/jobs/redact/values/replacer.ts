import type { Dialect } from '../../../dialects/dialect.js';
import type { Overlooked } from '../../../dialects/parts/collation.js';
import { canonicalNumber, canonicalTimestamp, foldWidely } from '../../../keys/canonical.js';
import { keyRules } from '../../../keys/key.js';
import type { KeyStore } from '../../../keys/store.js';
import { Kind, NULL, textValue, type Value } from '../../../rows/value.js';
import type { Column } from '../../../schema/model.js';
import type { DumpError } from '../../../support/errors.js';
import type { FakeGenerator } from '../config.js';
import { isEmail } from '../guesses.js';
import { refusal } from '../refusal.js';
import type { Method } from '../rules.js';
import { isMapping, nameOf, type RedactedColumn, type RedactedColumns } from '../targets.js';
import { fakeTransform, suits } from './fake.js';
import type { Fakes } from './faker.js';
import { canHash, HASH_LENGTH, type HashContext, hashTransform } from './hash.js';
import { maskTransform } from './mask.js';
import { NumberHasher } from './numbers.js';
import { ReservedResults } from './reserved-results.js';
import type { Secret } from './secret.js';
import { type ColumnShape, formFor, holdsText, shapeOf, UUID, type ValueForm, valueIn, wrap } from './shape.js';
import { ColumnSizes, type ValueTransform } from './transform.js';

const MAX_ATTEMPTS = 5000;
const MAX_MASK_ATTEMPTS = 50;

/** What the columns of a run share, so that a value fares alike in all of them. */
interface ReplacerContext {
  dialect: Dialect;
  hashContext: HashContext;
  reserved: ReservedResults;
  fakes: Fakes | undefined;
  overlooked: Overlooked;
  roomsOf(method: Method): ColumnSizes<number>;
}

/**
 * Gives the new values of one column. Shuffling is done elsewhere, since it moves literals instead of making values.
 */
export class Replacer {
  private readonly transforms = new Map<string, ValueTransform>();
  /** What every value becomes, if that is one thing. */
  readonly constant: Value | undefined;

  constructor(
    readonly target: RedactedColumn,
    readonly shape: ColumnShape,
    private readonly shared: ReplacerContext,
  ) {
    const { method, isGuess } = target;
    const { strategy, generator } = method;

    if (strategy === 'null') this.constant = NULL;
    if (strategy === 'constant') this.constant = this.readConstant(String(method.value));
    const isHashed = strategy === 'hash' || (strategy === 'fake' && isGuess);
    const isUnsuited = strategy === 'fake' && !isGuess && generator && !suits(generator, shape.form);
    if ((isHashed && !canHash(shape.form)) || isUnsuited) throw this.typeMismatch();
  }

  /** Whether the results are whole hashes, which only millions of values could share by chance. */
  get isWideHash(): boolean {
    const { target, shape, shared } = this;
    const isPlain = target.method.strategy === 'hash' && !target.method.preserve_domain;
    return isPlain && shape.form === 'text' && shared.hashContext.rooms.holding(0, shape.room) >= HASH_LENGTH;
  }

  /**
   * Whether text other than a UUID becomes the bare digits of its hash, which has a fast path. Ask after every
   * `reserve`.
   */
  get isBareHash(): boolean {
    const { overlooked, reserved } = this.shared;
    const isFolded = Object.values(overlooked).includes(true) || this.target.column.type.fixed;
    return this.isWideHash && !isFolded && !reserved.isContested(this.newTransform('text', undefined));
  }

  replace(value: Value): Value {
    if (value.kind === Kind.Null) return NULL;
    if (this.constant) return this.constant;
    if (value.bytes.length === 0) return value;
    const canonical = this.canonical(value);
    const result = this.shared.reserved.resultOf(this.transformFor(canonical), canonical);
    if (!result) throw this.typeMismatch();
    return result;
  }

  /** Reserves a result that no other value has. Call this for every value before any `replace`. */
  reserve(value: Value): void {
    if (value.kind === Kind.Null || value.bytes.length === 0) return;
    const isMask = this.target.method.strategy === 'mask';
    const canonical = this.canonical(value);
    const isFound = this.shared.reserved.reserve(
      this.transformFor(canonical),
      canonical,
      isMask ? MAX_MASK_ATTEMPTS : MAX_ATTEMPTS,
    );
    // Whether masks clash is seen in the rows, where the rest of a key may tell them apart.
    if (isFound || isMask) return;
    throw refusal(
      `${nameOf(this.target)} must stay unique, and its type has too few values left for that`,
      'Shuffle it, or give it the strategy skip.',
    );
  }

  private typeMismatch(): DumpError {
    const { method, column } = this.target;
    const what = [method.strategy, method.generator, method.pattern].filter(Boolean).join(' ');
    const choices = this.shape.choices.length > 0 ? `, one of ${this.shape.choices.join(', ')}` : '';
    return refusal(
      `${nameOf(this.target)} (${column.type.written}${choices}) cannot hold the result of ${what}`,
      'Give it a rule that suits its type; null and shuffle suit every type.',
    );
  }

  private readConstant(text: string): Value {
    const { shape, target, shared } = this;
    if (text === '' && !target.column.nullable && shared.dialect.values.emptyIsNull) throw this.typeMismatch();
    const value =
      valueIn(shape, shape.form, text) ??
      (shape.form === 'json' ? valueIn(shape, 'json', wrap('json', text)) : undefined);
    if (!value) throw this.typeMismatch();
    return value;
  }

  /** Returns one spelling for the values that the database takes for the same. */
  private canonical(value: Value): Value {
    const form = formFor(this.shape, value);
    if (value.kind === Kind.Binary) return value;
    const text = value.bytes.toString();
    if (form === 'number') return { ...value, bytes: Buffer.from(canonicalNumber(text) ?? text) };
    if (this.target.method.strategy === 'mask') return value;
    if (form === 'timestamp') return textValue(canonicalTimestamp(text));
    if (UUID.test(text))
      return textValue(form === 'uuid' || this.shared.overlooked.letterCase ? text.toLowerCase() : text);

    const { overlooked } = this.shared;
    const isPadded = overlooked.trailingSpaces || this.target.column.type.fixed;
    const folded = foldWidely(isPadded ? text.replace(/(?<! ) +$/, '') : text, overlooked);
    return textValue(overlooked.letterCase ? folded.toLowerCase() : folded);
  }

  private transformFor(value: Value): ValueTransform {
    const { method, isGuess } = this.target;
    const form = formFor(this.shape, value);
    let { generator } = method;
    if (isGuess && holdsText(form)) generator = isEmail(value.bytes.toString()) ? 'email' : (generator ?? 'name');
    const key = `${form} ${generator}`;
    const transform = this.transforms.get(key) ?? this.newTransform(form, generator);
    this.transforms.set(key, transform);
    return transform;
  }

  private newTransform(form: ValueForm, generator: FakeGenerator | undefined): ValueTransform {
    const { shape, shared, target } = this;
    const { strategy, pattern, preserve_domain: keepsDomain } = target.method;
    const rooms = shared.roomsOf({ strategy, pattern, generator });
    const roomFor = (length: number): number => rooms.holding(length, shape.room);
    if (pattern !== undefined) return maskTransform(pattern, shape, form, roomFor);
    if (generator && suits(generator, form)) return fakeTransform(shared.fakes!, generator, shape, form, roomFor);
    // Where no generator suits the type, a value of that type is as good a fake as any.
    return hashTransform(shared.hashContext, shape, form, keepsDomain);
  }
}

/**
 * A child may spell its parent's key in another case, and must still find it. A difference is overlooked only if all
 * redacted text overlooks it.
 */
function overlookedIn(targets: RedactedColumns, dialect: Dialect): Overlooked {
  const isMappedText = ({ method, column }: RedactedColumn): boolean =>
    isMapping(method) && column.type.kind === 'text';
  const rulesOf = (some: RedactedColumn[]): Overlooked[] =>
    some.filter(isMappedText).flatMap(({ table, column }) => keyRules(dialect, table, [column], 'possibly'));
  const [parents, all] = [rulesOf(targets.parents), rulesOf(targets.all)];
  const holds = (what: keyof Overlooked): boolean => parents.length > 0 && all.every((rule) => rule[what]);
  return { letterCase: holds('letterCase'), accents: holds('accents'), trailingSpaces: holds('trailingSpaces') };
}

/** A guessed generator gives way to `email` for a value that is an address. */
function mayUse({ method, isGuess }: RedactedColumn, { strategy, pattern, generator }: Method): boolean {
  const isPossible = isGuess && (generator === 'email' || generator === (method.generator ?? 'name'));
  return method.strategy === strategy && method.pattern === pattern && (isPossible || method.generator === generator);
}

export interface Replacers {
  byColumn: ReadonlyMap<Column, Replacer>;
  secret: Secret;
}

export function createReplacers(
  targets: RedactedColumns,
  { dialect, secret, store, fakes }: { dialect: Dialect; secret: Secret; store: KeyStore; fakes?: Fakes },
): Replacers {
  const shaped = targets.all.map((target) => ({ target, shape: shapeOf(target, dialect) }));
  const shapesOf = (isAlike: (target: RedactedColumn) => boolean): ColumnShape[] =>
    shaped.filter(({ target }) => isAlike(target)).map(({ shape }) => shape);
  const knownRooms = new Map<string, ColumnSizes<number>>();
  const roomsOf = (method: Method): ColumnSizes<number> => {
    const key = JSON.stringify(method);
    if (!knownRooms.has(key)) {
      const sized = shapesOf((target) => mayUse(target, method)).filter(
        ({ form }) => form === 'text' || form === 'binary',
      );
      knownRooms.set(key, new ColumnSizes(sized.map(({ room }) => room)));
    }
    return knownRooms.get(key)!;
  };
  const numeric = shapesOf(({ method }) => isMapping(method)).filter(({ form }) => form === 'number');
  const rooms = roomsOf({ strategy: 'hash' });
  const hashContext = { secret, rooms, numbers: new NumberHasher(secret, numeric) };
  const reserved = new ReservedResults(secret, store);
  const shared = { dialect, hashContext, reserved, fakes, overlooked: overlookedIn(targets, dialect), roomsOf };
  const byColumn = new Map(shaped.map(({ target, shape }) => [target.column, new Replacer(target, shape, shared)]));
  return { byColumn, secret };
}
