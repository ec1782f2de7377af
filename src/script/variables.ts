import { quoteWith } from '../sql/names.js';
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';

/** Gives a variable's value, or nothing if it is not defined. */
export type VariableLookup = (name: string) => string | undefined;

export interface ShellVariable {
  name: string;
  /** `:name` is `none`, `:'name'` is `literal` and `:"name"` is `identifier`. */
  quoting: 'none' | 'literal' | 'identifier';
  isDefined: boolean;
  /** Where the variable stands in the `raw` text of its statement. */
  start: number;
  end: number;
}

/** Replaces variables as psql does, with the quoting of one dialect and session. */
export class Substitution {
  constructor(
    private readonly lookup: VariableLookup | undefined,
    private readonly syntax: Syntax,
    private readonly session: Session,
  ) {}

  /** Resolves a variable that is `written` with its colon. A variable that is not defined stays as it is. */
  resolve(written: string): Pick<ShellVariable, 'name' | 'quoting' | 'isDefined'> & { replacement: string } {
    const quoting = QUOTINGS[written.charAt(1)] ?? 'none';
    const name = quoting === 'none' ? written.slice(1) : written.slice(2, -1);
    const value = this.lookup?.(name);
    const isDefined = value !== undefined;
    return { name, quoting, isDefined, replacement: isDefined ? this.quote(value, quoting) : written };
  }

  private quote(value: string, quoting: ShellVariable['quoting']): string {
    if (quoting === 'none') return value;
    if (quoting === 'identifier') return quoteWith(this.syntax.identifierQuotes[0]!, value);
    const literal = quoteWith("''", value);
    const escaped = literal.replaceAll('\\', '\\\\');
    // `E'…'` means the same under any server setting. The space keeps it apart from a word before it.
    if (this.syntax.escapeStrings && escaped !== literal) return ` E${escaped}`;
    return this.session.backslashEscapes ? escaped : literal;
  }
}

const QUOTINGS: Record<string, ShellVariable['quoting']> = { "'": 'literal', '"': 'identifier' };
