/** A place in a script. */
export interface Position {
  /** The line, counted from 1. */
  line: number;
  /** The column, counted from 1 in characters (code points). */
  column: number;
  /** The index into the script's text, counted from 0. */
  offset: number;
}

export const SCRIPT_START: Position = { line: 1, column: 1, offset: 0 };

const BYTE_ORDER_MARK = 0xfeff;
const SURROGATE_PAIRS = /[\ud800-\udbff][\udc00-\udfff]/g;

export function countCharacters(text: string): number {
  return text.length - (text.match(SURROGATE_PAIRS)?.length ?? 0);
}

/** Returns the place just after `text`, which starts at `from`. */
export function advance(from: Position, text: string): Position {
  if (text === '') return from;
  let { line, column } = from;
  let lineStart = from.offset === 0 && text.charCodeAt(0) === BYTE_ORDER_MARK ? 1 : 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', lineStart)) {
    line++;
    column = 1;
    lineStart = at + 1;
  }
  return { line, column: column + countCharacters(text.slice(lineStart)), offset: from.offset + text.length };
}
