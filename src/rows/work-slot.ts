import { type ReadTask, type RowKernel, Slot, type WriteTask } from './kernel.js';

/** The header words of a slot. Those from `ReadPlan` on hold the lengths of the slot's parts. */
enum Word {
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
    return Atomics.load(this.words, Word.State);
  }

  set state(state: SlotState) {
    Atomics.store(this.words, Word.State, state);
    Atomics.notify(this.words, Word.State);
  }

  /** Blocks until the state changes or the time is up. */
  waitWhile(state: SlotState, milliseconds?: number): void {
    Atomics.wait(this.words, Word.State, state, milliseconds);
  }

  private startOf(part: Word): number {
    let start = HEADER;
    for (let earlier = Word.ReadPlan; earlier < part; earlier++) start += (this.words[earlier]! + 7) & ~7;
    return start;
  }

  private bytes(part: Word): Buffer {
    return Buffer.from(this.memory, this.startOf(part), this.words[part]);
  }

  private integers(part: Word): Int32Array {
    return new Int32Array(this.memory, this.startOf(part), this.words[part]! / 4);
  }

  /** Stores one part, or returns false if there is no room. Parts must be stored in their order. */
  private put(part: Word, content: ArrayBufferView | undefined): boolean {
    const length = content?.byteLength ?? 0;
    if (this.startOf(part) + length + 8 > SLOT_BYTES) return false;
    this.words[part] = length;
    // Unlike `set`, `fill` copies to and from shared memory at full speed.
    if (content && length > 0) this.bytes(part).fill(new Uint8Array(content.buffer, content.byteOffset, length));
    return true;
  }

  load(read: ReadTask, write: WriteTask | undefined): boolean {
    this.words.set([read.width, Number(read.isUtf8), write?.growth ?? 0, write?.rowOverhead ?? 0], Word.Width);
    return (
      this.put(Word.ReadPlan, read.plan) &&
      this.put(Word.WritePlan, write?.plan) &&
      this.put(Word.Spans, read.spans) &&
      this.put(Word.Input, read.bytes)
    );
  }

  get input(): Pick<ReadTask, 'bytes' | 'spans'> {
    return { bytes: this.bytes(Word.Input), spans: this.integers(Word.Spans) };
  }

  get result(): { profiles: Buffer; output: Buffer; rowEnds: Int32Array } {
    return {
      profiles: this.bytes(Word.Profiles),
      output: this.bytes(Word.Output),
      rowEnds: this.integers(Word.RowEnds),
    };
  }

  run(kernel: RowKernel): void {
    this.state = this.attempt(kernel) ? SlotState.Done : SlotState.Declined;
  }

  private attempt(kernel: RowKernel): boolean {
    const { words } = this;
    const listed = kernel.read({
      ...this.input,
      plan: this.bytes(Word.ReadPlan),
      width: words[Word.Width]!,
      isUtf8: words[Word.IsUtf8] === 1,
    });
    if (listed > 0 || kernel.words[Slot.SlowRows]! > 0 || !this.put(Word.Profiles, kernel.profiles())) return false;
    if (words[Word.WritePlan] === 0) return this.put(Word.RowEnds, undefined) && this.put(Word.Output, undefined);
    const output = kernel.write({
      plan: this.bytes(Word.WritePlan),
      growth: words[Word.Growth]!,
      rowOverhead: words[Word.RowOverhead]!,
    });
    return (
      kernel.words[Slot.Refused] === 0 && this.put(Word.RowEnds, kernel.rowEnds()) && this.put(Word.Output, output)
    );
  }
}
