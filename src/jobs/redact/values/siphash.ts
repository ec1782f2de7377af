import { siphashKernel } from '#kernels';
import { instantiate } from '../../../support/wasm.js';

// These offsets follow the memory layout of kernel/siphash.ts.
export const DIGEST = 16;
export const MESSAGE = 32;
const SLACK = 64;
const PAGE = 65536;

/** SipHash-2-4 with 128 bits. Put a message at `MESSAGE`, call `run`, and find the result at `DIGEST`. */
export class SipHash {
  /** Views of the kernel's memory. `reserve` may replace them. */
  bytes!: Buffer;
  words!: Uint32Array;
  readonly run: (length: number) => void;
  private readonly memory: WebAssembly.Memory;

  constructor(key: Uint8Array) {
    const exports = instantiate<WebAssembly.Exports>(siphashKernel);
    this.run = exports.siphash as SipHash['run'];
    this.memory = exports.memory as WebAssembly.Memory;
    this.reserve(0);
    this.bytes.set(key);
  }

  reserve(length: number): void {
    const size = MESSAGE + length + SLACK;
    if (this.bytes && size <= this.bytes.length) return;
    this.memory.grow(Math.ceil((size - this.memory.buffer.byteLength) / PAGE));
    this.bytes = Buffer.from(this.memory.buffer);
    this.words = new Uint32Array(this.memory.buffer);
  }
}
