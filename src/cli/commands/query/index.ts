import { UsageError } from '../../../support/errors.js';
import { isStandardOutput } from '../../../support/files.js';
import { parseSize } from '../../../support/format.js';
import type { JobOptions } from '../../../support/pace.js';
import { defineCommand, type Flags, type FlagValues } from '../../command.js';
import { dryRunFlag, dumpOperand, outputFlag, readFlags, selectionFlags } from '../../flags.js';
import type { Terminal } from '../../terminal.js';
import { type Format, formatNames, formatOfName } from './formats.js';

const MIN_MEMORY = 32_000_000;

const queryFlags = {
  format: {
    type: 'string',
    short: 'f',
    choices: [...formatNames, 'ndjson'],
    describe: "Output format (default: by the output's extension, or else table)",
  },
  json: { type: 'boolean', describe: 'The same as --format json' },
  ...outputFlag,
  interactive: { type: 'boolean', short: 'i', describe: 'Open a prompt' },
  disk: { type: 'boolean', describe: 'Keep the tables in a temporary file instead of in memory' },
  'memory-limit': { type: 'string', value: 'SIZE', describe: 'Spill to disk past this much memory, such as 2GB' },
  cache: { type: 'boolean', describe: 'Keep the loaded dump for later queries, until it changes' },
  'list-cache': { type: 'boolean', describe: 'List the cached dumps' },
  'clear-cache': { type: 'boolean', describe: 'Remove FILE from the cache, or without one every dump' },
  timing: { type: 'boolean', describe: 'Say how long loading and each query took' },
  ...selectionFlags,
  ...readFlags,
  ...dryRunFlag,
} as const satisfies Flags;

type QueryFlags = FlagValues<typeof queryFlags>;

function chooseFormat({ format, json, output }: QueryFlags): Format {
  if (json && format && format !== 'json') throw new UsageError(`--json and --format ${format} cannot both be given`);
  return json ? 'json' : ((format === 'ndjson' ? 'jsonl' : format) ?? formatOfName(output) ?? 'table');
}

function parseMemoryLimit(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const bytes = parseSize(text);
  if (bytes === undefined) throw new UsageError(`--memory-limit takes a size such as 2GB, not "${text}"`);
  if (bytes < MIN_MEMORY) throw new UsageError('--memory-limit must be at least 32MB');
  return bytes;
}

function checkUsage(file: string, sql: string | undefined, flags: QueryFlags): void {
  if (sql === undefined && !flags.interactive)
    throw new UsageError('query needs SQL', { hint: 'Give a query in quotes, or -i for a prompt.' });
  if (flags['dry-run'] && (flags.cache || flags.interactive))
    throw new UsageError(`--dry-run and --${flags.cache ? 'cache' : 'interactive'} cannot both be given`);
  if (!flags.interactive) return;
  if (file === '-') throw new UsageError('the prompt reads standard input, so the dump must be a file');
  if (flags.output) throw new UsageError('the prompt has no --output', { hint: 'Use .export there.' });
}

async function runQuery(file: string, sql: string | undefined, flags: QueryFlags, terminal: Terminal): Promise<number> {
  checkUsage(file, sql, flags);
  const format = chooseFormat(flags);
  const memoryLimit = parseMemoryLimit(flags['memory-limit']);
  terminal.reserveOutput({});
  const [{ QuerySession, splitStatements }, { Output }, { Runner }] = await Promise.all([
    import('../../../jobs/query/session.js'),
    import('../../../output/output.js'),
    import('./runner.js'),
  ]);
  const statements = sql === undefined ? [] : splitStatements(sql);
  let read = await terminal.readOptions(file, flags);
  // Printing ends a progress display, so each statement starts its own.
  const startProgress = async (): Promise<void> => {
    read = await terminal.readOptions(file, flags);
  };
  const onProgress: JobOptions['onProgress'] = (progress) => read.onProgress?.(progress);
  const { tables, exclude, disk, cache, interactive } = flags;
  const options = { ...read, onProgress, tables, exclude, disk, cache, memoryLimit };
  const target = { inputs: [file === '-' ? undefined : file], dryRun: flags['dry-run'] };

  return Output.use(flags.output, target, (output) =>
    QuerySession.use(options, statements.length === 1 && !interactive, async (session) => {
      const runner = new Runner(session, terminal, flags.timing ?? false);
      const destination = { output, format, isStandardOutput: isStandardOutput(flags.output) };
      for (const [index, statement] of statements.entries()) {
        if (index > 0) await startProgress();
        await runner.run(statement, runner.printer(destination));
      }
      if (interactive) {
        const [catalog, { Prompt }] = await Promise.all([session.tables(), import('./prompt.js')]);
        runner.report();
        await new Prompt({ runner, catalog, destination, input: file, isDone: false }, startProgress).run();
      }
      return runner.isIncomplete ? 1 : 0;
    }),
  );
}

export const queryCommand = defineCommand({
  name: 'query',
  alias: 'qy',
  summary: 'Run SQL on a dump, without a server',
  description:
    "Loads the tables that the query names into DuckDB, with their true types, and prints the answer. The SQL is DuckDB's, whatever the dump's dialect, and nothing in the dump is executed. Exits with 1 if a row of those tables cannot be read.",
  operands: [
    { ...dumpOperand, optional: true },
    { name: 'SQL', describe: 'The query; leave it out with -i', optional: true },
  ],
  flags: queryFlags,
  examples: [
    ['query dump.sql "SELECT count(*) FROM users"', 'Ask one question'],
    ['query dump.sql.gz "SELECT * FROM orders WHERE total > 100" -o large.csv', 'Save some rows as CSV'],
    ['query dump.sql -i --cache', 'Explore at a prompt, and start at once the next time'],
  ],
  result: { file: 'src/jobs/query/index.ts', type: 'QueryRows' },
  otherResults: { 'list-cache': { file: 'src/jobs/query/cache.ts', type: 'CachedDump[]' } },
  async run([file, sql], flags, terminal) {
    if (!flags['list-cache'] && !flags['clear-cache']) {
      if (file === undefined) throw new UsageError('query needs FILE', { hint: 'See sql-splitter query --help.' });
      return runQuery(file, sql, flags, terminal);
    }
    if (sql !== undefined || flags.interactive) throw new UsageError('--list-cache and --clear-cache run no query');
    const { clearCache, listCache } = await import('./cache.js');
    const asJson = chooseFormat(flags) === 'json';
    if (asJson) terminal.reserveOutput({});
    if (flags['clear-cache']) clearCache(file, flags['dry-run'] ?? false, terminal);
    if (flags['list-cache'] || asJson) listCache(file, asJson, terminal);
    return 0;
  },
});
