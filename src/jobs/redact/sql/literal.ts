import type { Dialect } from '../../../dialects/dialect.js';
import { copyFieldsOf, literalsOf } from '../../../dialects/literals.js';
import { Kind, type Value } from '../../../rows/value.js';
import { formatValue } from '../../../rows/writer.js';
import type { Statement } from '../../../scan/statement.js';
import { decodeText, encodeText, UTF8 } from '../../../sql/encoding.js';
import type { Notation } from '../../../sql/notation.js';
import { refusal } from '../refusal.js';
import { nameOf } from '../targets.js';
import type { Replacer } from '../values/replacer.js';

/** Writes values as one statement would: in its notation and its encoding. */
export class LiteralWriter {
  readonly notation: Notation;

  constructor(
    private readonly dialect: Dialect,
    private readonly statement: Statement,
  ) {
    const copy = statement.head?.copy;
    this.notation = copy ? copyFieldsOf(copy) : literalsOf(dialect, statement.session);
  }

  /** A key for the notation and the encoding. Literals can be moved between statements whose keys are equal. */
  get style(): string {
    const { head, session } = this.statement;
    return JSON.stringify([head?.copy, session.backslashEscapes, session.encoding ?? UTF8]);
  }

  write(value: Value, replacer: Replacer): Buffer {
    const { encoding = UTF8 } = this.statement.session;
    const literal = this.format(value, replacer);
    if (encoding === UTF8) return Buffer.from(literal);
    const { target } = replacer;
    // A fake is as good without its accents.
    const spellings =
      target.method.strategy === 'fake' ? [literal, literal.normalize('NFD').replace(/\p{M}/gu, '')] : [literal];
    const spelling = spellings.find((text) => decodeText(encodeText(text, encoding), encoding) === text);
    if (spelling !== undefined) return encodeText(spelling, encoding);
    throw refusal(
      `a new value of ${nameOf(target)} has characters that ${encoding} lacks`,
      'Choose a locale, constant or pattern that the encoding of the dump can hold.',
      { line: this.statement.line },
    );
  }

  private format(value: Value, { shape, target }: Replacer): string {
    const { timestamp, bits, recompute } = this.dialect.literals;
    if (target.isDerived && !this.statement.head?.copy) return recompute;
    const special = shape.form === 'timestamp' ? timestamp : shape.form === 'bits' ? bits : undefined;
    if (special && value.kind === Kind.Text) return special(value.bytes.toString());
    return formatValue(value, this.notation, target.column.type.kind === 'boolean' ? 'boolean' : undefined);
  }
}
