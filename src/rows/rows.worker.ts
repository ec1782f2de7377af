// Runs the row kernel on its lanes in turn, until the main thread ends it.
import { workerData } from 'node:worker_threads';
import { RowKernel } from './kernel.js';
import { Lane, LaneState } from './lane.js';

const { memories, ready } = workerData as { memories: SharedArrayBuffer[]; ready: Int32Array };
const lanes = memories.map((memory) => new Lane(memory));
const kernel = new RowKernel();
Atomics.store(ready, 0, 1);
for (let turn = 0; ; turn++) {
  const lane = lanes[turn % lanes.length]!;
  for (let { state } = lane; state !== LaneState.Given; { state } = lane) lane.waitWhile(state);
  try {
    lane.run(kernel);
  } catch {
    // The main thread meets the same failure, and can report it.
    lane.state = LaneState.Declined;
  }
}
