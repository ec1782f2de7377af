import { workerData } from 'node:worker_threads';
import { WriteRing } from './write-ring.js';

new WriteRing(workerData).serve();
