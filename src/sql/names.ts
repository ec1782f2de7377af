export interface Identifier {
  /** The name without its quotes. */
  text: string;
  quoted: boolean;
}

/** A name's parts, outermost first: `shop.public.users`. The list is never empty. */
export type QualifiedName = readonly Identifier[];

/** How a dialect tells names apart. */
export interface Naming {
  /** What the server makes of a name without quotes. */
  unquotedCase: 'lower' | 'upper' | 'kept';
  /**
   * Where case tells names apart: nowhere (`ignored`), between tables only (`tables`), or everywhere after folding
   * (`matters`).
   */
  letterCase: 'ignored' | 'tables' | 'matters';
  /** What the part before a table's name is. */
  qualifier: 'database' | 'schema';
  defaultSchema?: string;
}

export function lastPart(name: QualifiedName): Identifier {
  return name[name.length - 1]!;
}

export function nameText(name: QualifiedName): string {
  return name.map((part) => part.text).join('.');
}

/** Returns the name as the server stores it. Only ASCII letters are folded, as PostgreSQL does. */
export function storedName(identifier: Identifier, naming: Naming): string {
  if (identifier.quoted || naming.unquotedCase === 'kept') return identifier.text;
  if (naming.unquotedCase === 'upper') return identifier.text.toUpperCase();
  return identifier.text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

const NAME_PART = /"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[(?:[^\]]|\]\])*\]|([^.]+)/g;

/** Reads a name that is written inside a string, as in `nextval('public."Order_id_seq"')`. */
export function parseNameInString(text: string): QualifiedName {
  const parts = [...text.matchAll(NAME_PART)].map(([written, bare]) => {
    const closer = written.at(-1)!;
    const unquoted = written.slice(1, -1).replaceAll(closer + closer, closer);
    return { text: bare ?? unquoted, quoted: bare === undefined };
  });
  return parts.length > 0 ? parts : [{ text, quoted: true }];
}

export function quoteWith(quotes: string, name: string): string {
  const closer = quotes[1]!;
  return `${quotes[0]}${name.replaceAll(closer, closer + closer)}${closer}`;
}
