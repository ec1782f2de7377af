import type { Identifier } from '../../sql/names.js';
import type {
  ColumnBody,
  ColumnClause,
  ColumnDefinition,
  Expression,
  Generated,
  Identity,
  OptionClause,
} from '../tree/index.js';
import { parseCheck, parseConstraintName, parseReference } from './constraints.js';
import { parseOptionValue, parseSequenceOption } from './options.js';
import type { Parser } from './parser.js';
import { parseType } from './types.js';

/** Words that end a default's expression, though some of them could go on with an expression elsewhere. */
const AFTER_DEFAULT = `, NOT NULL CONSTRAINT PRIMARY UNIQUE CHECK REFERENCES COLLATE COMMENT ON AUTO_INCREMENT GENERATED
  ENABLE IDENTITY ROWGUIDCOL INVISIBLE AFTER FIRST FOREIGN KEY WITH`.split(/\s+/);
const STORAGE_WORDS = ['STORED', 'PERSISTED', 'PERSISTENT', 'VIRTUAL'];

/** Moves to the end of an expression that has no parentheses around it. */
function skipValue(parser: Parser, ends: readonly string[]): void {
  let open = 0;
  do {
    if (parser.key === '[' || parser.key === 'CASE') open++;
    if (parser.key === ']' || parser.key === 'END') open--;
    parser.skip();
  } while (
    !parser.done &&
    parser.key !== ')' &&
    (open > 0 || !ends.includes(parser.key) || parser.peek(1).key === 'TIME')
  );
}

export function parseDefaultValue(parser: Parser, ends: readonly string[] = AFTER_DEFAULT): Expression {
  if (parser.endsItem) parser.fail();
  return parser.extent(
    () => skipValue(parser, ends),
    () => parser.expression(),
  );
}

/** Reads what follows `IDENTITY`: SQL Server's `(1, 1)`, or a sequence's options, which Oracle lists without parentheses. */
function parseIdentity(parser: Parser, form: Identity['form']): Identity {
  const option = (): OptionClause | undefined => parseSequenceOption(parser);
  if (parser.key !== '(') {
    const options: OptionClause[] = [];
    for (let next = option(); next; next = option()) options.push(next);
    return { kind: 'identity', form, options };
  }
  const options = parser.enclosed((): Identity['options'] => {
    if (parser.peek().kind === 'word') return parser.clauses(() => parser.key === ')', option);
    const values = parser.list(() => parseOptionValue(parser));
    return values.map((value, at) => ({ kind: 'option', name: at === 0 ? 'START WITH' : 'INCREMENT BY', value }));
  });
  return { kind: 'identity', form, options };
}

/** Reads what follows `AS`. SQL Server needs no parentheses around it. */
function parseGenerated(parser: Parser): Generated {
  if (parser.key === 'ROW') parser.fail();
  const value = parseDefaultValue(parser, [...AFTER_DEFAULT, ...STORAGE_WORDS]);
  return { kind: 'generated', value, isStored: (parser.acceptAny(...STORAGE_WORDS) ?? 'VIRTUAL') !== 'VIRTUAL' };
}

function parseConstraint(parser: Parser, name: Identifier | undefined): ColumnClause | undefined {
  if (parser.accept('NOT', 'NULL')) return { kind: 'nullability', name, isNullable: false };
  if (parser.accept('NULL')) return { kind: 'nullability', name, isNullable: true };
  if (parser.accept('DEFAULT'))
    return { kind: 'default clause', name, onNull: parser.accept('ON', 'NULL'), value: parseDefaultValue(parser) };
  if (parser.accept('FOREIGN', 'KEY')) parser.identifierList();
  if (parser.accept('REFERENCES')) return parseReference(parser, name);
  if (parser.accept('CHECK')) return parseCheck(parser, name);
  const key = parser.acceptPhrase('PRIMARY KEY', 'UNIQUE KEY', 'UNIQUE');
  return key && { kind: 'key', name, role: key === 'PRIMARY KEY' ? 'primary' : 'unique', parts: [] };
}

function parseClause(parser: Parser): ColumnClause | undefined {
  const constraint = parseConstraint(parser, parseConstraintName(parser));
  if (constraint) return constraint;
  if (parser.accept('ON', 'UPDATE')) return { kind: 'option', name: 'ON UPDATE', value: parseDefaultValue(parser) };
  const counter = parser.acceptPhrase('AUTO_INCREMENT', 'AUTOINCREMENT');
  if (counter) return { kind: 'identity', form: counter, options: [] };
  const when = parser.accept('GENERATED')
    ? (parser.acceptPhrase('ALWAYS', 'BY DEFAULT ON NULL', 'BY DEFAULT') ?? 'BY DEFAULT')
    : undefined;
  if (parser.acceptPhrase('IDENTITY', 'AS IDENTITY')) return parseIdentity(parser, when ?? 'IDENTITY');
  if (parser.accept('AS')) return parseGenerated(parser);
  const flag = parser.acceptAny('INVISIBLE', 'BINARY', 'FIRST');
  if (flag) return { kind: 'option', name: flag };
  const name = parser.acceptPhrase('COLLATE', 'COMMENT', 'CHARACTER SET', 'CHARSET', 'AFTER');
  return name && { kind: 'option', name: name === 'CHARSET' ? 'CHARACTER SET' : name, value: parseOptionValue(parser) };
}

/** Reads the type and the clauses after a column's name, up to its comma. */
export function parseColumnBody(parser: Parser): ColumnBody {
  const type = parseType(parser);
  return {
    type,
    clauses: parser.clauses(
      () => parser.endsItem,
      () => parseClause(parser),
    ),
  };
}

export function parseColumn(parser: Parser): ColumnDefinition {
  const start = parser.index;
  const name = parser.peek().kind === 'number' ? { text: parser.next().text, quoted: true } : parser.expectIdentifier();
  const { type, clauses } = parseColumnBody(parser);
  return parser.spanned<ColumnDefinition>(start, { kind: 'column definition', name, type, clauses });
}
