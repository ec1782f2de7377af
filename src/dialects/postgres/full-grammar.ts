import { errorMessage } from '../../support/errors.js';
import { importOptional } from '../../support/packages.js';
import type { FullGrammar, Verdict } from '../parts/syntax-check.js';

/** PostgreSQL counts characters, and JavaScript counts UTF-16 units. */
function indexOfCharacter(text: string, count: number): number {
  let index = 0;
  for (let seen = 0; seen < count && index < text.length; seen++) index += text.codePointAt(index)! > 0xffff ? 2 : 1;
  return index;
}

/** The parser cannot be told that `standard_conforming_strings` is off. */
function withStandardQuotes(text: string): string {
  return text.replace(/\\[\\']/g, (escaped) => (escaped === "\\'" ? "''" : escaped));
}

/** Loads PostgreSQL's own parser, compiled to WebAssembly. */
export async function loadPostgresGrammar(): Promise<FullGrammar> {
  const parser = await importOptional('libpg-query', 'checking PostgreSQL syntax', () => import('libpg-query'));
  return async (text, session): Promise<Verdict> => {
    try {
      await parser.parse(session.backslashEscapes ? withStandardQuotes(text) : text);
      return 'sound';
    } catch (error) {
      if (!parser.hasSqlDetails(error)) throw error;
      const index = indexOfCharacter(text, error.sqlDetails?.cursorPosition ?? 0);
      return { index, message: errorMessage(error).replace('end of input', 'end of statement') };
    }
  };
}
