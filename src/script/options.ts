import { detectDialect } from '../dialects/detect.js';
import type { ScriptDialect } from '../dialects/dialect.js';
import { findDialect, scriptDialects } from '../dialects/index.js';
import { UTF8 } from '../sql/encoding.js';
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';

export interface DialectOptions {
  /** The dialect: `mysql`, `postgres`, `sqlite`, `mssql`, `oracle` or `cql`, or an alias of one. */
  dialect?: string;
}

/** Switches for lexical rules. A switch that is not given keeps the dialect's own rule. */
export interface SyntaxSwitches {
  /** Whether `$$…$$` and `$tag$…$tag$` are strings. */
  dollarStrings?: boolean;
  /** Whether `#` starts a line comment. */
  hashComments?: boolean;
  /** Whether `//` starts a line comment. */
  slashComments?: boolean;
  blockComments?: boolean;
}

const DETECTION_SAMPLE = 32 * 1024;

export function dialectOf(sql: string, { dialect }: DialectOptions): ScriptDialect {
  if (dialect !== undefined) return findDialect(dialect, scriptDialects);
  return detectDialect(Buffer.from(sql.slice(0, DETECTION_SAMPLE)).toString('latin1'), scriptDialects).dialect;
}

/** A JavaScript string has been decoded already, so no `SET NAMES` in it changes how it is read. */
export function asText(session: Session): Session {
  return { ...session, encoding: UTF8, encodingIsFixed: true };
}

function switchedSyntax(syntax: Syntax, switches: SyntaxSwitches): Syntax {
  const lineComments = new Set(syntax.lineComments);
  if (switches.hashComments) lineComments.add('#');
  if (switches.hashComments === false) lineComments.delete('#');
  if (switches.slashComments) lineComments.add('//');
  if (switches.slashComments === false) lineComments.delete('//');
  const switched = { ...syntax, lineComments: [...lineComments] };
  if (switches.hashComments) switched.wordCharacters = syntax.wordCharacters.replace('#', '');
  if (switches.dollarStrings) switched.dollarQuotes ??= 'tagged';
  if (switches.dollarStrings === false) switched.dollarQuotes = undefined;
  if (switches.blockComments === false) switched.blockComments = 'none';
  return switched;
}

/** The lexer builds a table for each syntax, so the same switches must give the same object. */
const switchedDialects = new Map<string, ScriptDialect>();

export function withSwitches(dialect: ScriptDialect, switches: SyntaxSwitches): ScriptDialect {
  const values = [switches.dollarStrings, switches.hashComments, switches.slashComments, switches.blockComments];
  if (values.every((value) => value === undefined)) return dialect;
  const key = `${dialect.name} ${values.join()}`;
  let switched = switchedDialects.get(key);
  if (!switched) {
    switched = { ...dialect, syntax: switchedSyntax(dialect.syntax, switches) };
    switchedDialects.set(key, switched);
  }
  return switched;
}

/** Gives psql's backslash commands to a dialect whose own client has none. */
export function withBackslashCommands(dialect: ScriptDialect): ScriptDialect {
  if (dialect.syntax.backslashCommands) return dialect;
  return {
    ...dialect,
    syntax: { ...dialect.syntax, backslashCommands: 'line' },
    isDirective: (line, session) => line.startsWith('\\') || dialect.isDirective?.(line, session) === true,
  };
}
