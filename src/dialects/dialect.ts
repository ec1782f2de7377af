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
  /** A new tracker for each statement. */
  boundary(): Boundary;
  /** The same, for a dialect whose client cuts a routine's body that the server would take whole. */
  routineBoundary?(): Boundary;
  /** Whether a line that starts where a statement could is a command to the client. */
  isDirective?(line: string, session: Session): boolean;
  /** The session after a statement or directive, or nothing if it is not one that sets anything. */
  applySetting?(cursor: Cursor): Session | undefined;
  bookkeeping?(cursor: Cursor): Bookkeeping | undefined;
  /** Tables of the system catalogue, whose INSERTs are not a user's rows. */
  catalogTables?: RegExp;
  /** The words that open a procedural block, its type, and the statements inside that jobs should see. */
  blocks?: { openers: readonly string[]; type: string; inner: readonly string[] };
  /** Statements need no terminator, so a last one without is no sign of a cut. */
  optionalTerminator?: boolean;
  /** How a file that was cut out of a script opens and closes a transaction, and ends a batch. */
  transaction: { begin?: string; commit: string; implicit?: boolean; definitionsCommit?: boolean };
  batchEnd?: string;
  /** Statements around files that are joined in no known order, so that children can come before parents. */
  unorderedLoad?: { before: string; after: string };
  /** Finds, as group 1, each sequence that a table's definition draws on. */
  sequenceUses?: RegExp;
  /** Dump tools whose first lines promise a last line. */
  closingLines?: readonly { header: RegExp; closing: RegExp; text: string }[];
}

/** All that is true of a dialect that dumps are written in. Each part is a file of the same name in its folder. */
export interface Dialect extends ScriptDialect, Language {
  name: DialectName;
  types: SourceTypes;
  values: ValueRules;
  literals: Literals;
  collation: CollationRule;
  semantics: Semantics;
  loading: LoadRules;
  partialRestore: PartialRestore;
  /** What a statement in the dialect's own idiom says of a table or a sequence. */
  declaration(cursor: Cursor): Declaration | undefined;
  // These parts serve few commands, so the others do not load them.
  loadPrinter(): Promise<SqlPrinter>;
  loadAlterStatements(): Promise<AlterStatements>;
  /** `undefined` for a dialect that `convert` cannot write. */
  loadTarget: (() => Promise<Target>) | undefined;
}
