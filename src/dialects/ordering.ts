import type { Session } from '../sql/session.js';
import type { Dialect, ScriptDialectName } from './dialect.js';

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

/** What moving statements within a script needs to know of a dialect. */
export interface Ordering {
  keySwitch?: KeySwitch;
  /** Words that make a row depend on the statements just before it. */
  sessionWords: RegExp;
  /** Commands to the client that only print or remark. */
  remarks?: RegExp;
  /** Settings, as `key=VALUE`, that cannot be taken back and do no harm to statements written before them. */
  harmlessSettings?: RegExp;
  /** The planner's tables, which may be filled at any point. */
  statisticsTables?: RegExp;
}

const isOff = (key: string) => (session: Session) =>
  /^'?(0|off|false|no)'?$/i.test(session.settings.get(key)?.value ?? '');

const orderings: Record<ScriptDialectName, Ordering> = {
  mysql: {
    keySwitch: {
      isOff: isOff('foreign_key_checks'),
      off: 'SET @CHECKS_BEFORE_ORDER = @@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS = 0;',
      restore: () => 'SET FOREIGN_KEY_CHECKS = @CHECKS_BEFORE_ORDER;',
    },
    sessionWords: /\b(LAST_INSERT_ID|NEXTVAL|LASTVAL|ROW_COUNT|SELECT)\b/i,
    remarks: /^(--|\/\*M?!999999)/,
  },
  postgres: {
    sessionWords: /\b(NEXTVAL|CURRVAL|LASTVAL|SELECT)\b/i,
    remarks: /^\\(q?echo|warn)\b/,
  },
  sqlite: {
    keySwitch: {
      isOff: isOff('foreign_keys'),
      off: 'PRAGMA foreign_keys = OFF;',
      restore: (session) => session.settings.get('foreign_keys')?.sql,
      outsideTransactions: true,
      allowsForwardKeys: true,
    },
    sessionWords: /\b(LAST_INSERT_ROWID|SELECT)\b/i,
    remarks: /^(#|\.print\b)/,
    statisticsTables: /^sqlite_stat\d$/i,
  },
  mssql: {
    sessionWords: /@@IDENTITY|\b(SCOPE_IDENTITY|IDENT_CURRENT|NEXT|SELECT)\b/i,
    harmlessSettings: /^(nocount=|(ansi_nulls|ansi_padding|quoted_identifier)=ON$)/,
  },
  oracle: {
    sessionWords: /\b(NEXTVAL|CURRVAL|SELECT)\b/i,
    remarks: /^(rem(ark)?|pro(mpt)?)\b/i,
  },
  cql: { sessionWords: /\bSELECT\b/i },
};

export function orderingOf(dialect: Dialect): Ordering {
  return orderings[dialect.name];
}
