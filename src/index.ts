export { type AnalyzeOptions, type AnalyzeResult, analyze } from './jobs/analyze.js';
export { type ConvertOptions, type ConvertResult, convert } from './jobs/convert/index.js';
export { type ExportOptions, type ExportResult, exportDump } from './jobs/export/index.js';
export { type MergeOptions, type MergeResult, merge } from './jobs/merge/index.js';
export { type SplitOptions, type SplitResult, split } from './jobs/split/index.js';
export { type StatementsOptions, type StatementsResult, statements } from './jobs/statements/index.js';
export * from './script/index.js';
export { DumpError } from './support/errors.js';
export type { Progress } from './support/pace.js';
