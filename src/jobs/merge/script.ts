import { Dump } from '../../scan/dump.js';
import { Selection, tableMatcher, warnOfIdleExclusions } from '../../scan/selection.js';
import type { Table } from '../../scan/tables.js';
import type { Warnings } from '../../support/warnings.js';
import type { FolderOptions, MergeFolder } from './folder.js';
import { joinParts, looseFile } from './join.js';
import type { SourceFile } from './sources.js';

type Chunks = AsyncIterable<Uint8Array | string>;

type ScriptOptions = FolderOptions & { transaction?: boolean };

export type MergedScript = Chunks | Iterable<Buffer>;

/**
 * Gives `work` the script to write, and returns the names of its tables. A folder that `split` wrote is one dump, from
 * which tables are chosen as `extract` chooses them. Another tool's files are picked by their names.
 */
export async function withScript(
  folder: MergeFolder,
  options: ScriptOptions,
  warnings: Warnings,
  work: (script: MergedScript) => Promise<void>,
): Promise<string[]> {
  const { marked, loose, picked, absent } = folder;
  const selection = new Selection(options);
  const isOneDump = marked.length > 0 || loose.some(({ table }) => !table);
  if (isOneDump && (!selection.isEverything || absent.length > 0))
    return withChosenTables(folder, options, warnings, work);

  const all = [...marked, ...loose].flatMap(({ table }) => table ?? []);
  selection.check(all);
  warnOfIdleExclusions(options.exclude ?? [], all, warnings);
  await work(joinFiles(folder, picked, options, warnings));
  return [...marked, ...picked].flatMap(({ table }) => table?.name ?? []);
}

/** A table whose file is gone counts as a table that is left out. */
async function withChosenTables(
  folder: MergeFolder,
  options: ScriptOptions,
  warnings: Warnings,
  work: (script: MergedScript) => Promise<void>,
): Promise<string[]> {
  const { dialect, loose, absent } = folder;
  const { withChosenScript } = await import('../../selection/script.js');
  const input = joinFiles(folder, loose, options, warnings);
  return Dump.use({ signal: options.signal, input, dialect: dialect.name }, { name: options.input }, async (dump) => {
    const isAbsent = (table: Table) =>
      !table.isTable && !table.isView && table.spellings.some((each) => absent.includes(each));
    const isIdle = (pattern: string) =>
      absent.some((name) => tableMatcher([pattern])({ name, spellings: [name, name.split('.').at(-1)!] }));
    const exclude = options.exclude?.filter((pattern) => !isIdle(pattern) || /[*?]/.test(pattern));
    const choice = {
      tables: options.tables,
      exclude,
      lacksTables: absent.length > 0,
      leavesOut: isAbsent,
      isInTransaction: options.transaction,
    };
    const tables = await withChosenScript(dump, choice, async (script, { plan }) => {
      const chosen = dump.registry.tables.filter((table) => plan.choice.includes(table) && !table.isStorage);
      const names = chosen.map(({ name }) => name);
      await work(script);
      return names;
    });
    for (const warning of dump.warnings.list()) warnings.once(warning);
    return tables;
  });
}

async function* joinFiles(
  { marked, dialect }: MergeFolder,
  loose: readonly SourceFile[],
  options: FolderOptions,
  warnings: Warnings,
): Chunks {
  yield* joinParts(marked, options);
  for (const [index, { path }] of loose.entries()) {
    if (index > 0 || marked.length > 0) yield '\n';
    yield* looseFile({ ...options, input: path }, dialect, warnings);
  }
}
