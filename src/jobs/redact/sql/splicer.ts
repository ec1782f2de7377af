/** Copies some bytes with stretches of them replaced, from left to right. */
export class Splicer {
  /** The source, and after it the result: a copy within one buffer needs no view of its own. */
  bytes = Buffer.alloc(0);
  private sourceLength = 0;
  private copied = 0;
  private end = 0;

  begin(source: Buffer): void {
    const { length } = source;
    if (this.bytes.length < length * 2) this.bytes = Buffer.allocUnsafe(length * 3);
    this.bytes.set(source);
    this.sourceLength = length;
    this.copied = 0;
    this.end = length;
  }

  /** Leaves a gap of `length` in place of a stretch of the source. Returns where the gap is in `bytes`. */
  open(start: number, end: number, length: number): number {
    const gap = this.end + start - this.copied;
    if (gap + length > this.bytes.length) this.bytes = Buffer.concat([this.bytes], (gap + length) * 2);
    this.bytes.copyWithin(this.end, this.copied, start);
    this.copied = end;
    this.end = gap + length;
    return gap;
  }

  /** Fills a part of a gap with a few bytes. */
  fill(at: number, content: Uint8Array): void {
    const { bytes } = this;
    for (let index = 0; index < content.length; index++) bytes[at + index] = content[index]!;
  }

  replace(start: number, end: number, content: Uint8Array): void {
    this.fill(this.open(start, end, content.length), content);
  }

  /** Returns the result, which is valid until the next `begin`. */
  finish(): Buffer {
    this.open(this.sourceLength, this.sourceLength, 0);
    return this.bytes.subarray(this.sourceLength, this.end);
  }
}
