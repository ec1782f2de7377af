/** How values are written: as SQL literals, COPY, CSV or JSON. */
export interface Notation {
  null: string;
  booleans: readonly [no: string, yes: string];
  /** The delimiters that go around text. */
  text: readonly [open: string, close: string];
  /** The delimiters that go around the hex digits of a binary value. */
  binary: readonly [open: string, close: string];
  /** The replacements for ASCII characters, of at most 15 bytes each. `null` refuses text that holds the character. */
  escapes: Readonly<Record<string, string | null>>;
  /** Text is quoted only if it is empty, could pass for NULL, or holds one of `escapes`. */
  quotesOnDemand?: boolean;
  /** Writes a whole text that `escapes` refuses. */
  spell?(text: string): string;
}

/** Writes a text in a notation. A character that the notation refuses and cannot spell is left out. */
export function formatText(text: string, notation: Notation): string {
  const { escapes, spell } = notation;
  let isRefused = false;
  let needsQuotes = !notation.quotesOnDemand || text === '' || text === notation.null || text.startsWith('\\.');
  const escaped = text.replace(/[\0-\x7f]/g, (character) => {
    const replacement = escapes[character];
    isRefused ||= replacement === null;
    needsQuotes ||= replacement !== undefined;
    return replacement === undefined ? character : (replacement ?? '');
  });
  if (isRefused && spell) return spell(text);
  return needsQuotes ? notation.text.join(escaped) : text;
}

export const copyNotation: Notation = {
  null: '\\N',
  booleans: ['f', 't'],
  text: ['', ''],
  binary: ['\\\\x', ''],
  escapes: { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t', '\0': null },
};

/** Returns the notation of RFC 4180, with blobs as PostgreSQL writes them. `delimiter` is one ASCII character. */
export function csvNotation(delimiter = ',', nullMarker = '\\N'): Notation {
  return {
    null: nullMarker,
    booleans: ['false', 'true'],
    text: ['"', '"'],
    binary: ['\\x', ''],
    escapes: { '"': '""', '\n': '\n', '\r': '\r', [delimiter]: delimiter },
    quotesOnDemand: true,
  };
}

const jsonEscapes = Array.from({ length: 32 }, (_, code) => String.fromCharCode(code)).concat('"', '\\');

export const jsonNotation: Notation = {
  null: 'null',
  booleans: ['false', 'true'],
  text: ['"', '"'],
  binary: ['"\\\\x', '"'],
  escapes: Object.fromEntries(jsonEscapes.map((character) => [character, JSON.stringify(character).slice(1, -1)])),
};
