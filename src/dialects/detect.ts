import type { ScriptDialect } from './dialect.js';

export interface Detection<Found extends ScriptDialect = ScriptDialect> {
  dialect: Found;
  confidence: 'high' | 'medium' | 'low';
}

/** A script with its data taken out, so that no word in a value can pass for syntax. */
interface Skeleton {
  code: string;
  comments: string;
  /** The number of strings that run straight into a word, which is a sign that quotes were paired wrongly. */
  misfits: number;
}

const OPENERS =
  /--|\/\*(?!M?!\d)|^[ \t]*(?:#|\/\/|rem\b|prompt\b)|\bq'[[({<]|['"`]|\[(?=[A-Za-z_#\x80-\xff])|\b(?:AS|DO)\s+\$\w*\$|[(,]\s*\$\w*\$|\bFROM\s+stdin\b/gim;

const BRACKETS: Record<string, string> = { '[': ']', '(': ')', '{': '}', '<': '>' };
const PLAIN_BACKSLASH_WEIGHT = 4;

function endOfQuoted(text: string, from: number, closer: string, escapes: boolean): number {
  for (let at = from; at < text.length; at++) {
    if (escapes && text[at] === '\\') at++;
    else if (text[at] === closer && text[++at] !== closer) return at;
  }
  return text.length;
}

function endOf(text: string, closer: string, from: number): number {
  const found = text.indexOf(closer, from);
  return found < 0 ? text.length : found + closer.length;
}

function skeletonOf(text: string, escapes: boolean): Skeleton {
  const skeleton = { code: '', comments: '', misfits: 0 };
  let at = 0;
  for (;;) {
    OPENERS.lastIndex = at;
    const match = OPENERS.exec(text);
    skeleton.code += text.slice(at, match?.index);
    if (!match) return skeleton;
    const opener = match[0].trim();
    const from = OPENERS.lastIndex;

    if (/^FROM/i.test(opener)) {
      skeleton.code += opener;
      return skeleton;
    }
    if (opener.endsWith('$')) {
      at = endOf(text, opener.slice(opener.indexOf('$')), from);
      skeleton.code += `${opener} `;
    } else if (/^q'/i.test(opener)) {
      at = endOf(text, `${BRACKETS[opener[2]!]}'`, from);
      skeleton.code += "q'_'";
    } else if (/^['"`[]$/.test(opener)) {
      const closer = opener === '[' ? ']' : opener;
      at = endOfQuoted(text, from, closer, escapes && (opener === "'" || opener === '"'));
      const hasEscapedQuote = escapes && opener === "'" && /\\'[\s\S]/.test(text.slice(from, at));
      skeleton.code += hasEscapedQuote ? "'\\'" : `${opener}_${closer}`;
      if (opener === "'" && /[\w\\]/.test(text[at] ?? '')) skeleton.misfits++;
      // The sample may simply end here, so this only breaks a tie.
      if (at === text.length && text.at(-1) !== closer) skeleton.misfits += 0.5;
    } else {
      at = endOf(text, opener === '/*' ? '*/' : '\n', from);
      skeleton.comments += `${text.slice(match.index, Math.min(at, from + 2000))}\n`;
      skeleton.code += /^(--|\/)/.test(opener) ? '\n' : `${opener} \n`;
    }
  }
}

/** Judges a script's dialect by the syntax of its first bytes, given as Latin-1 text. */
export function detectDialect<Found extends ScriptDialect>(sample: string, among: readonly Found[]): Detection<Found> {
  let skeleton = skeletonOf(sample, false);
  let hasPlainBackslashes = false;
  if (sample.includes("\\'") || sample.includes('\\"')) {
    const escaped = skeletonOf(sample, true);
    hasPlainBackslashes = skeleton.misfits < escaped.misfits;
    if (escaped.misfits < skeleton.misfits) skeleton = escaped;
  }
  // Collapsing blank stretches keeps the patterns linear.
  const code = skeleton.code
    .replace(/\s{2,}/g, (space) => (space.includes('\n') ? '\n' : ' '))
    .replace(/^\xef\xbb\xbf/, '');
  const comments = skeleton.comments.slice(0, 4000);
  const scores = among.map((dialect) => ({
    dialect,
    score: dialect.signs.reduce(
      (sum, sign) => sum + (sign.pattern.test(sign.inComments ? comments : code) ? sign.weight : 0),
      hasPlainBackslashes && dialect.initialSession.backslashEscapes ? -PLAIN_BACKSLASH_WEIGHT : 0,
    ),
  }));
  const [best, second] = scores.sort((a, b) => b.score - a.score);
  const lead = best!.score - (second?.score ?? 0);
  if (lead >= 10) return { dialect: best!.dialect, confidence: 'high' };
  return { dialect: best!.dialect, confidence: lead >= 4 ? 'medium' : 'low' };
}
