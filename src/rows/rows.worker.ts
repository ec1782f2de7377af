// This worker runs the row kernel on its slots in turn, until the main thread ends it.
import { workerData } from 'node:worker_threads';
import { RowKernel } from './kernel.js';
import { SlotState, WorkSlot } from './work-slot.js';

const { memories, ready } = workerData as { memories: SharedArrayBuffer[]; ready: Int32Array };
const slots = memories.map((memory) => new WorkSlot(memory));
const kernel = new RowKernel();
Atomics.store(ready, 0, 1);
for (let turn = 0; ; turn++) {
  const slot = slots[turn % slots.length]!;
  for (let { state } = slot; state !== SlotState.Given; { state } = slot) slot.waitWhile(state);
  try {
    slot.run(kernel);
  } catch {
    // The main thread meets the same failure, and can report it.
    slot.state = SlotState.Declined;
  }
}
