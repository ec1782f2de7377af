import { type ReadTask, type RowKernel, Slot, type WriteTask } from './kernel.js';

/** The header words of a slot. Those from `ReadPlan` on hold the lengths of the slot's parts. */
enum HeaderWord {
  State,
  Width,
  IsUtf8,
  Growth,
  RowOverhead,
  ReadPlan,
  WritePlan,
  Spans,
  Input,
  Profiles,
  RowEnds,
  Output,
}

export enum SlotState {
  Free,
  Given,
  Done,
  /** Something in the batch needs TypeScript, which only the main thread has the context for. */
  Declined,
}

const HEADER = 64;
export const SLOT_BYTES = 1280 * 1024;

/** Shared memory that carries one batch to a kernel, in any thread, and its result back. */
export class WorkSlot {
  private readonly words: Int32Array;

  constructor(readonly memory: SharedArrayBuffer) {
    this.words = new Int32Array(memory, 0, HEADER / 4);
  }

  get state(): SlotState {
    return Atomics.load(this.words, HeaderWord.State);
  }

  set state(state: SlotState) {
    Atomics.store(this.words, HeaderWord.State, state);
    Atomics.notify(this.words, HeaderWord.State);
  }

  /** Blocks until the state changes or the time is up. */
  waitWhile(state: SlotState, milliseconds?: number): void {
    Atomics.wait(this.words, HeaderWord.State, state, milliseconds);
  }

  private startOf(part: HeaderWord): number {
    let start = HEADER;
    for (let earlier = HeaderWord.ReadPlan; earlier < part; earlier++) start += (this.words[earlier]! + 7) & ~7;
    return start;
  }

  private bytes(part: HeaderWord): Buffer {
    return Buffer.from(this.memory, this.startOf(part), this.words[part]);
  }

  private integers(part: HeaderWord): Int32Array {
    return new Int32Array(this.memory, this.startOf(part), this.words[part]! / 4);
  }

  /** Stores one part, or returns false if there is no room. Parts must be stored in their order. */
  private put(part: HeaderWord, content: ArrayBufferView | undefined): boolean {
    const length = content?.byteLength ?? 0;
    if (this.startOf(part) + length + 8 > SLOT_BYTES) return false;
    this.words[part] = length;
    // Unlike `set`, `fill` copies to and from shared memory at full speed.
    if (content && length > 0) this.bytes(part).fill(new Uint8Array(content.buffer, content.byteOffset, length));
    return true;
  }

  load(read: ReadTask, write: WriteTask | undefined): boolean {
    this.words.set([read.width, Number(read.isUtf8), write?.growth ?? 0, write?.rowOverhead ?? 0], HeaderWord.Width);
    return (
      this.put(HeaderWord.ReadPlan, read.plan) &&
      this.put(HeaderWord.WritePlan, write?.plan) &&
      this.put(HeaderWord.Spans, read.spans) &&
      this.put(HeaderWord.Input, read.bytes)
    );
  }

  get input(): Pick<ReadTask, 'bytes' | 'spans'> {
    return { bytes: this.bytes(HeaderWord.Input), spans: this.integers(HeaderWord.Spans) };
  }

  get result(): { profiles: Buffer; output: Buffer; rowEnds: Int32Array } {
    return {
      profiles: this.bytes(HeaderWord.Profiles),
      output: this.bytes(HeaderWord.Output),
      rowEnds: this.integers(HeaderWord.RowEnds),
    };
  }

  run(kernel: RowKernel): void {
    this.state = this.attempt(kernel) ? SlotState.Done : SlotState.Declined;
  }

  private attempt(kernel: RowKernel): boolean {
    const { words } = this;
    const listed = kernel.read({
      ...this.input,
      plan: this.bytes(HeaderWord.ReadPlan),
      width: words[HeaderWord.Width]!,
      isUtf8: words[HeaderWord.IsUtf8] === 1,
    });
    if (listed > 0 || kernel.words[Slot.SlowRows]! > 0 || !this.put(HeaderWord.Profiles, kernel.profiles()))
      return false;
    if (words[HeaderWord.WritePlan] === 0)
      return this.put(HeaderWord.RowEnds, undefined) && this.put(HeaderWord.Output, undefined);
    const output = kernel.write({
      plan: this.bytes(HeaderWord.WritePlan),
      growth: words[HeaderWord.Growth]!,
      rowOverhead: words[HeaderWord.RowOverhead]!,
    });
    return (
      kernel.words[Slot.Refused] === 0 &&
      this.put(HeaderWord.RowEnds, kernel.rowEnds()) &&
      this.put(HeaderWord.Output, output)
    );
  }
}
