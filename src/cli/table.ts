import { displayWidth } from '../support/format.js';

/** Makes control characters and direction overrides visible, so that users' text cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, (character) => {
    const named = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }[character];
    return named ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

/** Lines up rows of text. `align` has an `l` or an `r` for each column. */
export function formatTable(rows: readonly (readonly string[])[], align: string): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = [...align].map((_, column) =>
    cells.reduce((most, row) => Math.max(most, displayWidth(row[column] ?? '')), 0),
  );
  return cells.map((row) => {
    const padded = row.map((cell, column) => {
      const padding = ' '.repeat((widths[column] ?? 0) - displayWidth(cell));
      return align[column] === 'r' ? padding + cell : cell + padding;
    });
    return padded.join('  ').trimEnd();
  });
}
