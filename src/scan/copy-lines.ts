/** Returns the line break that these COPY rows end with. PostgreSQL refuses a block that mixes the two kinds. */
export function lineBreakOf(rows: Buffer): string {
  return rows.at(-2) === 0x0d ? '\r\n' : '\n';
}

export const END_OF_COPY = '\\.';
