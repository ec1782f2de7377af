import type { Session } from '../../sql/session.js';

/** A session's own switch for foreign key checks, which needs no privilege and leaves triggers alone. */
export interface KeySwitch {
  isOff(session: Session): boolean;
  off: string;
  /** What puts it back as `session` had it, if anything has to. */
  restore(session: Session): string | undefined;
  /** It does nothing inside a transaction. */
  outsideTransactions?: boolean;
  /** Even with checks on, a key may be declared before its parent exists. */
  allowsForwardKeys?: boolean;
}

/** An identity column, with its names as SQL. */
export interface Counter {
  table: string;
  column: string;
  storedColumn: string;
  sequence: string | undefined;
}

/** What keeps a script loading as it did when statements are moved, or rows are left out. */
export interface LoadRules {
  keySwitch?: KeySwitch;
  /** Words that make a row depend on the statements just before it. */
  sessionWords: RegExp;
  /** Commands to the client that only print or remark. */
  remarks?: RegExp;
  /** Settings, as `key=VALUE`, that cannot be taken back and do no harm to statements written before them. */
  harmlessSettings?: RegExp;
  /** The planner's tables, which may be filled at any point. */
  statisticsTables?: RegExp;
  /** Statements that restore the planner's statistics, which hold samples of a table's values. */
  statistics?: RegExp;
  /** Does nothing, where a block needs a statement. */
  emptyStatement?: string;
  /** Lets an INSERT give a value to an identity column: a clause before its rows, or statements around it. */
  overriding?: string;
  unlock?(counter: Counter): string;
  lock?(counter: Counter): string;
  /** Before the first and after the last of a table's INSERTs with such values. Not for use inside a block. */
  beforeAll?(counter: Counter): string;
  afterAll?(counter: Counter, lastValue: string): string;
}

/** A test of whether a session has turned a setting off. */
export const isSettingOff = (key: string) => (session: Session) =>
  /^'?(0|off|false|no)'?$/i.test(session.settings.get(key)?.value ?? '');
