import type { Cursor } from '../sql/cursor.js';
import type { Naming } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';
import type { Language } from '../syntax/parse.js';
import type { SqlPrinter } from '../syntax/printer/statements.js';
import type { Boundary } from './boundary.js';
import type { AlterStatements } from './parts/alter-statements.js';
import type { CollationRule } from './parts/collation.js';
import type { Semantics } from './parts/functions.js';
import type { Bookkeeping, Declaration } from './parts/idioms.js';
import type { Literals } from './parts/literals.js';
import type { LoadRules } from './parts/loading.js';
import type { PartialRestore } from './parts/partial-restore.js';
import type { Sign } from './parts/signs.js';
import type { SyntaxCheck } from './parts/syntax-check.js';
import type { Target } from './parts/target.js';
import type { SourceTypes } from './parts/types.js';
import type { ValueRules } from './parts/values.js';

/** A dialect that dumps are written in. */
export type DialectName = 'mysql' | 'postgres' | 'sqlite' | 'mssql' | 'oracle';

/** A dialect that can be cut into statements. */
export type ScriptDialectName = DialectName | 'cql';

/** All that cutting and routing a script needs to know of a dialect. */
export interface ScriptDialect {
  name: ScriptDialectName;
  title: string;
  aliases: readonly string[];
  syntax: Syntax;
  syntaxCheck: SyntaxCheck;
  naming: Naming;
  signs: readonly Sign[];
  initialSession: Session;
  /** Returns a new boundary, which follows one statement. */
  boundary(): Boundary;
  /** Returns a boundary that keeps a routine's body whole, as the server would, where the client would cut it. */
  routineBoundary?(): Boundary;
  /** Whether a line that starts where a statement could is a command to the client. */
  isDirective?(line: string, session: Session): boolean;
  /** Returns the session after a statement or directive, or `undefined` if that sets nothing. */
  applySetting?(cursor: Cursor): Session | undefined;
  bookkeeping?(cursor: Cursor): Bookkeeping | undefined;
  /** Tables of the system catalogue, whose INSERTs are not a user's rows. */
  catalogTables?: RegExp;
  /** The words that open a procedural block, its type, and the statements inside that jobs should see. */
  blocks?: { openers: readonly string[]; type: string; inner: readonly string[] };
  /** Statements need no terminator, so a last statement without one is no sign of a cut. */
  optionalTerminator?: boolean;
  /** The statements that open and close a transaction, and whether one opens by itself or a definition commits it. */
  transaction: { begin?: string; commit: string; implicit?: boolean; definitionsCommit?: boolean };
  batchEnd?: string;
  /** Statements around files that are joined in no known order, so that children can come before parents. */
  unorderedLoad?: { before: string; after: string };
  /** A pattern whose group 1 finds each sequence that a table's definition draws on. */
  sequenceUses?: RegExp;
  /** Dump tools whose first lines promise a last line. */
  closingLines?: readonly { header: RegExp; closing: RegExp; text: string }[];
}

/** All that is true of a dialect that dumps are written in. Most parts have a file of their own in its folder. */
export interface Dialect extends ScriptDialect, Language {
  name: DialectName;
  types: SourceTypes;
  values: ValueRules;
  literals: Literals;
  collation: CollationRule;
  semantics: Semantics;
  loading: LoadRules;
  partialRestore: PartialRestore;
  /** Returns what a statement in the dialect's own idiom says of a table or a sequence. */
  declaration(cursor: Cursor): Declaration | undefined;
  // These parts serve few commands, so the others do not load them.
  loadPrinter(): Promise<SqlPrinter>;
  loadAlterStatements(): Promise<AlterStatements>;
  /** The loader of the `Target`, or `undefined` for a dialect that `convert` cannot write. */
  loadTarget: (() => Promise<Target>) | undefined;
}
