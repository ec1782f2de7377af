// Triggers, routines and procedural blocks.

import { wordSet } from '../grammar.js';
import type { Block, CreateRoutine, CreateTrigger, CreationHead, Parameter, Step } from '../tree/index.js';
import { DML_VERBS, parseAssignment, parseChangeOrQuery, parseSet } from './changes.js';
import { parseString } from './literals.js';
import type { Parser } from './parser.js';
import { parseType } from './types.js';

const GUARDS = ['IF', 'ELSIF', 'ELSEIF', 'WHILE', 'WHEN', 'UNTIL', 'WHERE', 'ON', 'HAVING'];
const BODY_OPENERS = ['BEGIN', 'DECLARE', 'SET', 'IF', 'CALL', ...DML_VERBS.filter((verb) => verb !== 'WITH')];
/** What can follow a whole step, besides the verb of the next one where statements need no terminator. */
const AFTER_STEP =
  wordSet(`; ) THEN DO LOOP END ELSE BEGIN WHEN FROM WHERE GROUP HAVING ORDER LIMIT RETURNING INTO OUTPUT OPTION FOR
  ON JOIN INNER LEFT RIGHT FULL CROSS`);
/** No step starts after these. Trying each term of a long UNION that cannot be read would take quadratic time. */
const BEFORE_NO_STEP = wordSet('. UNION ALL EXCEPT INTERSECT MINUS');
const MODES = ['IN OUT', 'INOUT', 'IN', 'OUT', 'VARIADIC'];

function assignsNext(parser: Parser): boolean {
  let ahead = parser.key === ':' ? 2 : 1;
  while (parser.peek(ahead).key === '.' && ahead < 8) ahead += 2;
  return parser.peek(ahead).key === ':=';
}

function parseStep(parser: Parser, previous: string): Step | undefined {
  if (BEFORE_NO_STEP.has(previous)) return undefined;
  if (DML_VERBS.includes(parser.key)) return parseChangeOrQuery(parser);
  if (parser.key === 'SET') return parseSet(parser);
  const { key: next } = parser.peek(1);
  const opensOther =
    next === 'CONFLICT' || next === 'DUPLICATE' || (parser.grammar.verbs.has(next) && parser.key === 'ON');
  if (GUARDS.includes(parser.key) && !opensOther)
    return { kind: 'guard', keyword: parser.next().key, condition: parser.expression() };
  return assignsNext(parser) ? parseAssignment(parser) : undefined;
}

/**
 * Reads procedural code, or any piece of it, to the end of the tokens. Of a statement that cannot be read whole, the
 * assignments, conditions and subqueries still become steps.
 */
export function parseBlock(parser: Parser): Block {
  let previous = '';
  const read = (): Step | undefined => {
    const step = parseStep(parser, previous);
    if (!step) return undefined;
    // An operator that the grammar lacks would leave a part of the step outside it.
    if (!parser.done && !AFTER_STEP.has(parser.key) && !parser.grammar.verbs.has(parser.key)) parser.fail();
    previous = '';
    return step;
  };
  const skip = (): void => {
    const holdsStatement = parser.key === '(' && DML_VERBS.includes(parser.peek(1).key);
    previous = parser.key;
    if (holdsStatement) parser.next();
    else parser.skip();
  };
  const steps: Step[] = [];
  // An unparsed step ends with its statement.
  while (!parser.done) {
    previous = '';
    for (const step of parser.clauses(() => previous === ';', read, skip)) steps.push(step);
  }
  return { kind: 'block', steps };
}

function parseEvents(parser: Parser): CreateTrigger['events'] {
  const events: CreateTrigger['events'] = [];
  do {
    const event = parser.acceptAny('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE') ?? parser.fail();
    events.push({ event, columns: parser.accept('OF') ? parser.list(() => parser.expectIdentifier()) : undefined });
  } while (parser.acceptAny('OR', ','));
  return events;
}

/** Reads what follows a trigger's name. SQL Server names the table first, and the others name it last. */
export function parseTrigger(parser: Parser, opening: CreationHead): CreateTrigger {
  const firstTable = parser.accept('ON') ? parser.expectName() : undefined;
  const timing = parser.acceptPhrase('BEFORE', 'AFTER', 'INSTEAD OF', 'FOR');
  const events = parseEvents(parser);
  const head = { ...opening, kind: 'create trigger', timing, events } as const;
  if (firstTable) {
    const options = parser.unparsedTo('AS');
    parser.expect('AS');
    return { ...head, table: firstTable, options, body: parseBlock(parser) };
  }
  parser.expect('ON');
  const table = parser.expectName();
  const options = parser.unparsedTo('FOR', 'WHEN', 'EXECUTE', ...BODY_OPENERS);
  const forEach = parser.acceptPhrase('FOR EACH', 'FOR') && parser.next().key;
  const when = parser.expressionAfter('WHEN');
  const body = parser.acceptPhrase('EXECUTE FUNCTION', 'EXECUTE PROCEDURE') ? parser.expression() : parseBlock(parser);
  if (body.kind !== 'call' && body.kind !== 'block') parser.fail();
  return { ...head, table, options, forEach, when, body };
}

function parseParameter(parser: Parser): Parameter {
  let mode = parser.acceptPhrase(...MODES);
  const start = parser.index;
  // PostgreSQL lets a parameter go without a name, and then its type is all there is.
  let type = parseType(parser);
  const isNamed = !parser.done && parser.key !== 'DEFAULT' && parser.key !== '=';
  if (isNamed) parser.index = start;
  const name = isNamed ? parser.expectIdentifier() : undefined;
  if (isNamed) {
    mode ??= parser.acceptPhrase(...MODES);
    type = parseType(parser);
  }
  const byDefault = parser.acceptAny('DEFAULT', '=', ':=') ? parser.expression() : undefined;
  return { kind: 'parameter', mode, name, type: type ?? parser.fail(), default: byDefault };
}

function parseParameters(parser: Parser): CreateRoutine['parameters'] {
  const parameters = (...ends: string[]) =>
    parser.list(() =>
      parser.extent(
        () => parser.skipTo(',', ...ends),
        () => parseParameter(parser),
      ),
    );
  if (parser.accept('(', ')')) return [];
  if (parser.key === '(') return parser.enclosed(parameters);
  // A procedure of SQL Server needs no parentheses around its parameters.
  return parser.key.startsWith('@') ? parameters('AS', 'WITH') : undefined;
}

/** Reads what follows a routine's name. */
export function parseRoutine(parser: Parser, opening: CreationHead, object: CreateRoutine['object']): CreateRoutine {
  const start = parser.index;
  const parameters = parseParameters(parser);
  const routine = {
    ...opening,
    kind: 'create routine',
    object,
    parameters,
    parametersSpan: parser.spanSince(start),
  } as const;
  const returnsRows = ['SETOF', 'TABLE'].includes(parser.peek(1).key) || parser.peek(2).key === 'TABLE';
  const returns =
    !returnsRows && parser.acceptAny('RETURNS', 'RETURN') ? (parseType(parser) ?? parser.fail()) : undefined;
  const options = parser.unparsedTo(
    'AS',
    'IS',
    'RETURN',
    ...BODY_OPENERS.filter((word) => word !== 'SET' || !parser.syntax.dollarQuotes),
  );
  if (parser.peek(1).kind !== 'string' || !parser.accept('AS'))
    return { ...routine, returns, options, body: parseBlock(parser) };
  return { ...routine, returns, options, body: parseString(parser), rest: parser.unparsedTo() };
}
