import type { Session } from '../../sql/session.js';

/** A session's own switch for foreign key checks, which needs no privilege and leaves triggers alone. */
export interface KeySwitch {
  isOff(session: Session): boolean;
  off: string;
  /** Returns the SQL that puts the switch back as `session` had it, if any is needed. */
  restore(session: Session): string | undefined;
  /** The switch does nothing inside a transaction. */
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
  /** A statement that does nothing, for where a block needs one. */
  emptyStatement?: string;
  /** The clause that lets an INSERT give an identity column a value. `unlock` and `lock` do so with statements. */
  overriding?: string;
  unlock?(counter: Counter): string;
  lock?(counter: Counter): string;
  /**
   * `beforeAll` and `afterAll` go around all of a table's INSERTs that give identity values, but not inside a block.
   */
  beforeAll?(counter: Counter): string;
  afterAll?(counter: Counter, lastValue: string): string;
}

/** Makes a test of whether a session has turned a setting off. */
export const isSettingOff = (key: string) => (session: Session) =>
  /^'?(0|off|false|no)'?$/i.test(session.settings.get(key)?.value ?? '');
