import { Cursor } from '../../sql/cursor.js';
import type { Session } from '../../sql/session.js';
import { importOptional } from '../../support/packages.js';
import { oracle } from '../oracle/index.js';
import type { Fault, Grammar } from './grammar.js';

interface AntlrToken {
  start: number;
  text: string;
  type: number;
}

/** As much of an ANTLR parser as is used here. Its own types leave most of this out. */
interface AntlrParser {
  buildParseTrees: boolean;
  _interp: { predictionMode: number };
  _errHandler: object;
  _input: {
    tokens: AntlrToken[];
    tokenSource: { _tokenStartCharIndex: number; notifyListeners(): void };
  };
  sql_script(): void;
}

/** SLL is quick and accepts nearly all that is sound. LL has the last word on the rest. */
const SLL = 0;
const LL = 1;

const MAX_SHAPE_BYTES = 8 << 20;

class Rejection {
  constructor(
    readonly index: number,
    readonly near: string,
  ) {}
}

function parse(parser: AntlrParser, mode: number, source: string): Rejection | undefined {
  const { tokens, tokenSource: lexer } = parser._input;
  // The parser gives up at the last token that fitted some rule, but it has looked ahead to the one that fits none.
  const reject = (): never => {
    const { start, text } = tokens.at(-1)!;
    throw new Rejection(start, text);
  };
  Object.assign(parser._errHandler, { sync() {}, reportError: reject, recoverInline: reject });
  lexer.notifyListeners = () => {
    throw new Rejection(lexer._tokenStartCharIndex, source.charAt(lexer._tokenStartCharIndex));
  };
  parser.buildParseTrees = false;
  parser._interp.predictionMode = mode;
  try {
    parser.sql_script();
    return undefined;
  } catch (error) {
    if (error instanceof Rejection) return error;
    throw error;
  }
}

const GUARDED_VERBS = ['CREATE', 'ALTER', 'DROP'];
const MAX_WORDS_BEFORE_GUARD = 6;

/**
 * The statement as the grammar can take it, with every token in its place: a SQL*Plus `&name` becomes
 * a name, and `IF [NOT] EXISTS`, which is newer than the grammar, is blanked. `shape` leaves values out.
 */
function prepare(text: string, session: Session): { source: string; shape: string } {
  const bytes = Buffer.from(text);
  const cursor = new Cursor(bytes, oracle.syntax, session);
  const mayBeGuarded = GUARDED_VERBS.includes(cursor.key);
  let shape = '';
  while (!cursor.done) {
    const { start } = cursor.peek();
    const isEarly = mayBeGuarded && cursor.index <= MAX_WORDS_BEFORE_GUARD;
    if (isEarly && (cursor.accept('IF', 'EXISTS') || cursor.accept('IF', 'NOT', 'EXISTS'))) {
      bytes.fill(' ', start, cursor.offset);
      continue;
    }
    const { kind, key, prefix = '', end } = cursor.next();
    shape += `${key || prefix + kind}${kind === 'number' ? bytes.toString('latin1', start, end).replace(/\d+/g, '') : ''} `;
    if (key !== '&' && key !== '&&') continue;
    const variable = /^&+(\w+\.?)/.exec(bytes.toString('latin1', start, end + 128));
    if (variable) bytes.fill('x', start, start + variable[0].length);
  }
  return { source: bytes.toString(), shape };
}

/** The PL/SQL grammar of ANTLR's collection. */
export async function loadPlsqlGrammar(): Promise<Grammar> {
  const { getParserFromInput } = await importOptional(
    '@griffithswaite/ts-plsql-parser',
    'checking Oracle syntax',
    () => import('@griffithswaite/ts-plsql-parser'),
  );
  // The grammar is slow, and a script of data repeats a few shapes with other values.
  const soundShapes = new Set<string>();
  let shapeBytes = 0;

  return async (text, session): Promise<Fault | undefined> => {
    const { source, shape } = prepare(text, session);
    if (soundShapes.has(shape)) return undefined;
    const attempt = (mode: number) => parse(getParserFromInput(source) as unknown as AntlrParser, mode, source);
    const rejection = attempt(SLL) && attempt(LL);
    if (!rejection) {
      shapeBytes += shape.length;
      if (shapeBytes < MAX_SHAPE_BYTES) soundShapes.add(shape);
      return undefined;
    }
    if (rejection.index >= text.length) return { index: text.length, message: 'syntax error at end of statement' };
    const near = text.slice(rejection.index, rejection.index + rejection.near.length);
    return { index: rejection.index, message: `syntax error at or near "${near}"` };
  };
}
