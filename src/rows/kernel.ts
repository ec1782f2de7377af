import { isUtf8 } from 'node:buffer';
import { rowsKernel } from '#kernels';
import { DumpError } from '../support/errors.js';
import { instantiate } from '../support/wasm.js';

/** The words at the start of the kernel's memory, as in kernel/rows/layout.ts. */
export enum Slot {
  ReadPlan,
  WritePlan,
  Input,
  Mirror,
  Spans,
  RowCount,
  Statuses,
  Fields,
  Profiles,
  List,
  SlowRows,
  CheckText,
  Output,
  RowEnds,
  Refused,
}

export const FIELD_WORDS = 5;
export const PROFILE_BYTES = 24;
const BOOLEANS = 64;
const FIRST_FREE = 128;
/** The kernel reads and writes in steps of 16 bytes, past the end of a region too. */
const SLACK = 64;
const PAGE = 65536;
const MAX_MEMORY = 2 ** 31 - PAGE;

export interface RowExports {
  memory: WebAssembly.Memory;
  readRows(): number;
  inspectField(field: number, valueClass: number, flags: number): number;
  writeRows(): number;
  digestRows(columns: number, count: number, output: number, seed: number): void;
}

/** Rows and how to read them, in plain data that another thread can be given. */
export interface ReadTask {
  plan: Uint8Array;
  width: number;
  bytes: Uint8Array;
  spans: Int32Array;
  isUtf8: boolean;
}

/** How to write rows. */
export interface WriteTask {
  plan: Uint8Array;
  /** The most bytes that are written for one byte of a value. */
  growth: number;
  /** The most bytes that are written for a row besides its values. */
  rowOverhead: number;
}

/** One instance of the row kernel. It holds one batch at a time. */
export class RowKernel {
  readonly run: RowExports;
  /** Views of the kernel's memory. Any allocation may replace them. */
  bytes!: Buffer;
  words!: Int32Array;
  private top = FIRST_FREE;
  /** The bytes of all values that are not in the input. */
  private addedBytes = 0;
  private task!: ReadTask;

  constructor() {
    this.run = instantiate<RowExports>(rowsKernel);
    this.allocate(0);
    this.bytes.write('01', BOOLEANS);
  }

  /** Returns the address of `size` free bytes, which last until the next `read`. */
  allocate(size: number): number {
    const address = this.top;
    const { memory } = this.run;
    this.top += Math.ceil(size / 16) * 16;
    if (!this.bytes || this.top + SLACK > this.bytes.length) {
      if (this.top > MAX_MEMORY)
        throw new DumpError('a row is too large to read: the limit is about 300 MB', { code: 'TOO_LARGE' });
      memory.grow(
        Math.min(Math.ceil((this.top * 1.25) / PAGE), MAX_MEMORY / PAGE) + 1 - memory.buffer.byteLength / PAGE,
      );
      this.bytes = Buffer.from(memory.buffer);
      this.words = new Int32Array(memory.buffer);
    }
    return address;
  }

  /** Copies a value in, and returns its address. */
  add(value: Uint8Array): number {
    // Growing the memory would empty a view of it.
    const source = value.buffer === this.bytes.buffer ? Buffer.from(value) : value;
    const address = this.allocate(source.length);
    this.bytes.set(source, address);
    this.addedBytes += source.length;
    return address;
  }

  private reserve(slot: Slot, size: number): number {
    const address = this.allocate(size + SLACK);
    this.words[slot] = address;
    return address;
  }

  private load(slot: Slot, bytes: Uint8Array): void {
    const address = this.reserve(slot, bytes.length);
    this.bytes.set(bytes, address);
  }

  /** Reads a batch. Returns how many fields are listed for TypeScript. */
  read(task: ReadTask): number {
    const { plan, width, bytes, spans } = task;
    const rowCount = spans.length / 3;
    this.task = task;
    this.top = FIRST_FREE;
    this.addedBytes = 0;
    this.load(Slot.ReadPlan, plan);
    this.load(Slot.Input, bytes);
    const mirror = this.allocate(bytes.length + SLACK);
    this.words[Slot.Mirror] = mirror - this.words[Slot.Input]!;
    this.load(Slot.Spans, new Uint8Array(spans.buffer, spans.byteOffset, spans.byteLength));
    this.reserve(Slot.Statuses, rowCount);
    this.reserve(Slot.RowEnds, rowCount * 4);
    this.reserve(Slot.Fields, rowCount * width * FIELD_WORDS * 4);
    this.reserve(Slot.List, rowCount * width * 4);
    const profiles = this.reserve(Slot.Profiles, width * PROFILE_BYTES);
    this.bytes.fill(0, profiles, profiles + width * PROFILE_BYTES);
    this.words[Slot.RowCount] = rowCount;
    this.words[Slot.CheckText] = Number(!task.isUtf8 || !isUtf8(bytes));
    return this.run.readRows();
  }

  /** Writes the batch. The result is not whole if `Slot.Refused` is above 0. */
  write({ plan, growth, rowOverhead }: WriteTask): Buffer {
    const { bytes, spans, plan: readPlan } = this.task;
    const top = this.top;
    this.load(Slot.WritePlan, plan);
    const perRow = rowOverhead + readPlan.length * growth;
    const output = this.reserve(Slot.Output, (bytes.length + this.addedBytes) * growth + (spans.length / 3) * perRow);
    const length = this.run.writeRows();
    // The output is in use only until the next allocation.
    this.top = top;
    return this.bytes.subarray(output, output + length);
  }

  /** Returns a copy of the first `count` entries of the kernel's list of fields that it left to TypeScript. */
  listed(count: number): Int32Array {
    const start = this.words[Slot.List]! / 4;
    return this.words.slice(start, start + count);
  }

  /** Returns where each row ends in the latest output. */
  rowEnds(): Int32Array {
    const start = this.words[Slot.RowEnds]! / 4;
    return this.words.subarray(start, start + this.words[Slot.RowCount]!);
  }

  profiles(): Buffer {
    const start = this.words[Slot.Profiles]!;
    return this.bytes.subarray(start, start + this.task.width * PROFILE_BYTES);
  }
}
