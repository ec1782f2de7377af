// The row reader's and writer's fast path. Anything unusual is listed for TypeScript to handle.
export { inspectField, readRows } from './rows/read';
export { writeRows } from './rows/write';
export { digestRows } from './rows/digest';
