import type { Session } from '../../sql/session.js';

/** What is wrong with a statement, and where in its text. */
export interface Fault {
  index: number;
  message: string;
}

/** A statement's first fault. `unknown` is a kind of statement that the grammar cannot judge. */
export type Verdict = Fault | 'sound' | 'unknown';

/** Judges one statement, given without its terminator. */
export type FullGrammar = (text: string, session: Session) => Promise<Verdict>;

/** How far a dialect's syntax can be checked. */
export interface SyntaxCheck {
  /** Loads a full grammar. Without one, only quotes, comments, parentheses and blocks are checked. */
  loadGrammar?(): Promise<FullGrammar>;
  /** Whether BEGIN opens a block that needs an END, given the key after it and the statement's type. */
  opensBlock?(next: string, type: string): boolean;
  /** Words after which END closes no BEGIN or CASE. */
  otherEnds?: readonly string[];
}
