import { importOptional } from '../../support/packages.js';
import type { FullGrammar, Verdict } from '../parts/syntax-check.js';
import { grammarSource } from './full-grammar-input.js';

interface AntlrToken {
  start: number;
  text: string;
}

/** The part of an ANTLR parser that is used here. ANTLR's own types leave most of this out. */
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

interface AntlrTransition {
  serializationType: number;
  constructor: new (target: AntlrState, tokens: unknown) => AntlrTransition;
}

interface AntlrState {
  transitions: AntlrTransition[];
  epsilonOnlyTransitions: boolean;
}

interface AntlrGrammar {
  ruleNames: string[];
  _ATN: {
    states: (AntlrState | null)[];
    ruleToStartState: AntlrState[];
    ruleToStopState: AntlrState[];
    nextTokens(state: AntlrState): unknown;
  };
}

const SET_TRANSITION = 7;

/** SLL is quick and accepts nearly all that is sound. LL has the last word on the rest. */
const SLL = 0;
const LL = 1;

/** The grammar takes any lone word, such as `COMIT`, for a call. */
const OPENING =
  /^(\(|<<|(ADMINISTER|ALTER|ANALYZE|(DIS)?ASSOCIATE|(NO)?AUDIT|BEGIN|CALL|COMMENT|COMMIT|CREATE|DECLARE|DELETE|DROP|EXPLAIN|FLASHBACK|GRANT|INSERT|LOCK|MERGE|PURGE|RENAME|REVOKE|ROLLBACK|SAVEPOINT|SELECT|SET|TRUNCATE|UPDATE|WITH)\b)/;

const BEYOND_GRAMMAR = new RegExp(
  [
    '^(ALTER SYSTEM|SET ROLE|FLASHBACK (STANDBY |PLUGGABLE )?DATABASE|COMMENT ON (AUDIT|EDITION|INDEXTYPE|MINING|OPERATOR))\\b',
    '^(CREATE|ALTER|DROP) (OR REPLACE )?(DOMAIN|PLUGGABLE|MLE|PROPERTY GRAPH|VECTOR INDEX|JSON)\\b',
    '^CREATE (\\S+ ){1,6}(JAVA SOURCE|WRAPPED)\\b',
  ].join('|'),
);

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

/**
 * A name may be any of some two thousand keywords, and the grammar spells that out as a tree of rules,
 * which prediction walks at every place where a name could stand. One set of tokens says the same,
 * and makes a cold parse three times faster.
 */
function flattenNameRules({ _ATN: network, ruleNames }: AntlrGrammar): void {
  const transitions = network.states.flatMap((state) => state?.transitions ?? []);
  const SetTransition = transitions.find(({ serializationType }) => serializationType === SET_TRANSITION)!.constructor;
  for (const name of ['regular_id', 'id_expression']) {
    const rule = ruleNames.indexOf(name);
    const start = network.ruleToStartState[rule]!;
    start.transitions = [new SetTransition(network.ruleToStopState[rule]!, network.nextTokens(start))];
    start.epsilonOnlyTransitions = false;
  }
}

/** Loads the PL/SQL grammar of ANTLR's collection. */
export async function loadPlsqlGrammar(): Promise<FullGrammar> {
  const { getParserFromInput, PlSqlParser } = await importOptional(
    '@griffithswaite/ts-plsql-parser',
    'checking Oracle syntax',
    () => import('@griffithswaite/ts-plsql-parser'),
  );
  flattenNameRules(PlSqlParser as unknown as AntlrGrammar);
  // The grammar is slow, and a script of data repeats a few shapes with other values.
  const soundShapes = new Set<string>();
  let shapeBytes = 0;

  return async (text, session): Promise<Verdict> => {
    const { source, shape } = grammarSource(text, session);
    if (soundShapes.has(shape)) return 'sound';
    if (BEYOND_GRAMMAR.test(shape)) return 'unknown';
    if (!OPENING.test(shape)) return { index: 0, message: `syntax error at or near "${text.split(/\s/, 1)[0]}"` };
    const attempt = (mode: number) => parse(getParserFromInput(source) as unknown as AntlrParser, mode, source);
    const rejection = attempt(SLL) && attempt(LL);
    if (!rejection) {
      shapeBytes += shape.length;
      if (shapeBytes < MAX_SHAPE_BYTES) soundShapes.add(shape);
      return 'sound';
    }
    if (rejection.index >= text.length) return { index: text.length, message: 'syntax error at end of statement' };
    const near = text.slice(rejection.index, rejection.index + rejection.near.length);
    return { index: rejection.index, message: `syntax error at or near "${near}"` };
  };
}
