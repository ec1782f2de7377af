import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import type { RowsPiece } from '../scan/statement.js';
import { startThread } from '../support/threads.js';
import type { RowBatch } from './batch.js';
import { RowKernel } from './kernel.js';
import type { RowPlan } from './plan.js';
import { type RowReader, readTask } from './reader.js';
import { SLOT_BYTES, SlotState, WorkSlot } from './work-slot.js';
import type { RowWriter } from './writer.js';

/** What is to be done with the rows of one plan. */
export interface RowJob {
  /** The writer of the rows, which a job that only profiles them does not have. */
  writer?: RowWriter;
  /** Every batch must go through `handle`, because values are changed or looked at. */
  needsEveryBatch?: boolean;
  /** Takes a batch that was read in this thread. It writes the rows itself. */
  handle(batch: RowBatch): void;
  /** Takes the rows of a batch that had nothing unusual in it, as `writer` wrote them. */
  accept?(output: Buffer, rowEnds: Int32Array): void;
}

const SLOTS_PER_THREAD = 4;
/** Below this many bytes, a thread's start costs more than it saves. */
const WARM_UP_BYTES = 4 << 20;
const MIN_PIECE_BYTES = 8 << 10;
/** The main thread does all input and output, and cannot keep more threads busy. */
const MAX_THREADS = 6;
/** After a worker declines a batch, this many batches of the same plan stay in the main thread. */
const BACK_OFF = 8;

/** Slots that are used in turn, by a worker or by this thread. */
class Ring {
  readonly slots = Array.from({ length: SLOTS_PER_THREAD }, () => new WorkSlot(new SharedArrayBuffer(SLOT_BYTES)));
  readonly ready = new Int32Array(new SharedArrayBuffer(4));
  turn = 0;

  get next(): WorkSlot | undefined {
    const slot = this.slots[this.turn % SLOTS_PER_THREAD]!;
    return Atomics.load(this.ready, 0) === 1 && slot.state === SlotState.Free ? slot : undefined;
  }
}

interface Pending {
  slot: WorkSlot;
  piece: RowsPiece;
  plan: RowPlan;
  job: RowJob;
}

/**
 * Spreads the kernel's work over threads. Results are taken in the order of the input, and all that
 * needs context is done here, so the output is the same for any number of threads.
 */
export class RowPipeline {
  private readonly queue: Pending[] = [];
  private readonly rings: Ring[] = [];
  private readonly workers: (Worker | undefined)[] = [];
  private readonly backOff = new WeakMap<RowPlan, number>();
  private own: { ring: Ring; kernel: RowKernel } | undefined;
  private bytesSeen = 0;

  constructor(
    private readonly reader: RowReader,
    private readonly threads = availableParallelism(),
  ) {}

  take(piece: RowsPiece, plan: RowPlan, job: RowJob): void {
    const waits = this.backOff.get(plan) ?? 0;
    if (waits > 0) this.backOff.set(plan, waits - 1);
    const isWorthIt =
      this.threads > 1 &&
      !job.needsEveryBatch &&
      waits === 0 &&
      (piece.bytes.length >= MIN_PIECE_BYTES || this.queue.length > 0);
    if (isWorthIt && this.delegate(piece, plan, job)) return;
    this.drain();
    job.handle(this.reader.read(piece, plan));
  }

  /** Finishes all that was taken. Call it before anything that must come after those rows. */
  drain(): void {
    while (this.queue.length > 0) this.finishOldest();
  }

  close(): void {
    for (const worker of this.workers) void worker?.terminate();
  }

  private delegate(piece: RowsPiece, plan: RowPlan, job: RowJob): boolean {
    this.bytesSeen += piece.bytes.length;
    if (this.bytesSeen < WARM_UP_BYTES) return false;
    this.own ??= this.start();
    const { own } = this;
    for (;;) {
      while (this.queue.length > 0 && this.queue[0]!.slot.state !== SlotState.Given) this.finishOldest();
      const ring = this.rings.find(({ next }) => next) ?? own.ring;
      const slot = ring.next;
      if (!slot) {
        this.finishOldest();
        continue;
      }
      if (!slot.load(readTask(piece, plan), job.writer?.task)) return false;
      ring.turn++;
      this.queue.push({ slot, piece, plan, job });
      if (ring === own.ring) slot.run(own.kernel);
      else slot.state = SlotState.Given;
      return true;
    }
  }

  private start(): { ring: Ring; kernel: RowKernel } {
    for (let index = 1; index < Math.min(this.threads, MAX_THREADS); index++) {
      const ring = new Ring();
      this.rings.push(ring);
      this.workers.push(startThread('rows', { memories: ring.slots.map(({ memory }) => memory), ready: ring.ready }));
    }
    const ring = new Ring();
    ring.ready[0] = 1;
    return { ring, kernel: new RowKernel() };
  }

  private finishOldest(): void {
    const { slot, piece, plan, job } = this.queue.shift()!;
    while (slot.state === SlotState.Given) slot.waitWhile(SlotState.Given);
    if (slot.state === SlotState.Done) {
      const { profiles, output, rowEnds } = slot.result;
      this.reader.account(plan, profiles);
      job.accept?.(output, rowEnds);
    } else {
      this.backOff.set(plan, BACK_OFF);
      const { bytes, spans } = slot.input;
      job.handle(this.reader.read({ ...piece, bytes: Buffer.from(bytes), spans }, plan));
    }
    slot.state = SlotState.Free;
  }
}
