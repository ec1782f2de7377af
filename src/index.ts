export { type AnalyzeOptions, type AnalyzeResult, analyze } from './jobs/analyze.js';
export { type MergeOptions, type MergeResult, merge } from './jobs/merge/index.js';
export { type SplitOptions, type SplitResult, split } from './jobs/split/index.js';
export * from './script/index.js';
export { DumpError } from './support/errors.js';
export type { Progress } from './support/pace.js';
