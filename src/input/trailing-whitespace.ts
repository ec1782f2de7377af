const MAX_BLANKS = 1024;
/** This many bytes are enough to hold the closing mark of any format. */
const CONTEXT_BYTES = 16;

export const isBlank = (byte: number): boolean => byte === 0x0a || byte === 0x0d || byte === 0x20 || byte === 0x09;

/** Holds back the line feeds and spaces at the end of a compressed file, which download scripts tend to add. */
export class TrailingWhitespace {
  blanks: Buffer = Buffer.alloc(0);
  isReached = false;
  private before: Buffer = Buffer.alloc(0);

  async *without(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      const bytes = this.blanks.length > 0 ? Buffer.concat([this.blanks, chunk]) : chunk;
      const end = Math.max(bytes.findLastIndex((byte) => !isBlank(byte)) + 1, bytes.length - MAX_BLANKS);
      this.blanks = bytes.subarray(end);
      this.before = Buffer.concat([this.before, bytes.subarray(Math.max(end - CONTEXT_BYTES, 0), end)]).subarray(
        -CONTEXT_BYTES,
      );
      if (end > 0) yield bytes.subarray(0, end);
    }
    this.isReached = true;
  }

  /**
   * Yields the chunks up to the place where `closes` finds the format's closing mark, or all of them if it finds none.
   */
  async *trim(chunks: AsyncIterable<Buffer>, closes: (last: Buffer) => boolean): AsyncGenerator<Buffer> {
    yield* this.without(chunks);
    const { before, blanks } = this;
    let own = 0;
    while (own < blanks.length && !closes(Buffer.concat([before, blanks.subarray(0, own)]))) own++;
    if (own > 0) yield blanks.subarray(0, own);
  }
}
