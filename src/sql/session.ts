/** A setting that a script has made, and that a piece cut out of the script needs too. */
export interface Setting {
  value: string;
  /** A whole statement or directive that makes the setting. */
  sql: string;
  /** A whole statement or directive that undoes the setting. */
  undo?: string;
  /** A file must not end with this setting in force. */
  mustUndo?: boolean;
  /** The setting is needed to continue the script, but a table's own file does not need it. */
  scriptOnly?: boolean;
}

/** What a client and its server remember between statements. A session is never changed, only replaced. */
export interface Session {
  readonly delimiter: string;
  readonly backslashEscapes: boolean;
  /** `"…"` is a string rather than a name. */
  readonly doubleQuotedStrings: boolean;
  /** The encoding of the dump's bytes, once something has declared it. */
  readonly encoding?: string;
  /** The user or a byte-order mark chose the encoding, so the script cannot. */
  readonly encodingIsFixed?: boolean;
  readonly database?: string;
  /** The statement that selected the database. */
  readonly databaseSql?: string;
  readonly schema?: string;
  readonly inTransaction: boolean;
  /** The settings in force, in the order in which they must be made. */
  readonly settings: ReadonlyMap<string, Setting>;
}

export const plainSession: Session = {
  delimiter: ';',
  backslashEscapes: false,
  doubleQuotedStrings: false,
  inTransaction: false,
  settings: new Map(),
};

/** Scripts can invent variables without end; beyond this many, the oldest are forgotten. */
const MAX_SETTINGS = 1000;

/** Returns the session with a setting made, or taken back if `setting` is left out. */
export function withSetting(session: Session, key: string, setting?: Setting): Session {
  if (session.settings.get(key)?.sql === setting?.sql) return session;
  const settings = new Map(session.settings);
  settings.delete(key);
  if (setting) settings.set(key, setting);
  if (settings.size > MAX_SETTINGS) {
    const keys = [...settings.keys()];
    settings.delete(keys.find((name) => name.startsWith('@')) ?? keys[0]!);
  }
  return { ...session, settings };
}

export function withEncoding(session: Session, encoding: string | undefined): Session {
  return session.encodingIsFixed || session.encoding === encoding ? session : { ...session, encoding };
}
