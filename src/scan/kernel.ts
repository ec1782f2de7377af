import { scanKernel } from '#kernels';
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';
import { instantiate } from '../support/wasm.js';

// These constants mirror the memory layout of kernel/scan.ts. Slots are 32-bit words.
export enum Slot {
  Depth,
  InString,
  StringStart,
  RowStart,
  RowEnd,
  RowCount,
  RowPlace,
  Joints,
  BackslashEscapes,
  StringPrefix,
  JointLength,
  JointIsPlain,
  HasBrackets,
}
export const SPAN_CAPACITY = 16384;
export const MAX_JOINT = 7000;
const SPECIALS = 64;
const FOLLOWERS = 256;
const JOINT = 1024;
const SPANS = 8192;
const WINDOW = 262144;
const PAGE = 65536;
/** The kernel loads 64 bytes at a time, also at the window's end. */
const OVERREAD = 128;

interface Exports {
  memory: WebAssembly.Memory;
  scanValues(at: number, end: number, origin: number): number;
  scanLines(at: number, end: number, origin: number): number;
  countNewlines(at: number, end: number): number;
}

/**
 * Returns the bytes outside strings that the kernel must not pass, each with the byte that must follow it to matter.
 */
function specialsOf(syntax: Syntax): Map<string, string> {
  const specials = new Map([...'();"\\'].map((character) => [character, '']));
  for (const quotes of syntax.identifierQuotes) specials.set(quotes[0]!, '');
  specials.set('-', '-');
  specials.set('/', syntax.lineComments.includes('//') ? '' : '*');
  if (syntax.lineComments.includes('#')) specials.set('#', '');
  if (syntax.dollarQuotes) specials.set('$', '');
  if (syntax.batchSeparator) specials.set('\n', syntax.batchSeparator.first);
  return specials;
}

/** One instance of the scanning kernel. The scanner's window lives in its memory. */
export class Kernel {
  readonly run: Exports;
  slots!: Int32Array;
  spans!: Int32Array;
  window!: Buffer;
  private memory!: Buffer;
  private joint = '';

  constructor(syntax: Syntax) {
    this.run = instantiate<Exports>(scanKernel);
    this.resize(PAGE);
    // `;` is special in every dialect, so as a filler it makes no other byte special.
    this.memory.fill(';', SPECIALS, SPECIALS + 16);
    for (const [character, follower] of specialsOf(syntax)) {
      const byte = character.charCodeAt(0);
      // `[` shares its low nibble with `;`, so it gets a mask of its own.
      if (character === '[') this.slots[Slot.HasBrackets] = 1;
      else this.memory[SPECIALS + (byte & 15)] = byte;
      this.memory[FOLLOWERS + byte] = follower ? follower.charCodeAt(0) : 0;
    }
    if (syntax.escapeStrings) this.slots[Slot.StringPrefix] = 0x65;
    if (syntax.alternativeQuotes) this.slots[Slot.StringPrefix] = 0x71;
  }

  /** Makes the window at least this large, keeping its bytes. Earlier views become empty. */
  resize(size: number): void {
    const { memory } = this.run;
    const missing = WINDOW + size + OVERREAD - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE));
    this.memory = Buffer.from(memory.buffer);
    this.slots = new Int32Array(memory.buffer, 0, SPECIALS / 4);
    this.spans = new Int32Array(memory.buffer, SPANS, SPAN_CAPACITY * 3);
    this.window = this.memory.subarray(WINDOW, -OVERREAD);
  }

  /** Prepares for one statement's rows. `joint` is Latin-1 text, or empty. */
  prepare(session: Session, joint: string): void {
    this.slots[Slot.BackslashEscapes] = Number(session.backslashEscapes);
    this.slots[Slot.JointLength] = joint.length;
    if (joint && joint !== this.joint) {
      this.memory.write(joint, JOINT, 'latin1');
      this.slots[Slot.JointIsPlain] = Number(!/['\\]/.test(joint));
      this.joint = joint;
    }
  }
}
