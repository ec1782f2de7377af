import type { Output } from '../../output/output.js';
import { type CleanUpOptions, readCleanedUp } from '../../scan/clean-up.js';
import type { Dump, ReadOptions } from '../../scan/dump.js';
import type { ChoiceOptions } from '../../selection/choice.js';
import { writeChosen } from '../../selection/script.js';

/** What a script holds. The fields are described in `ExtractResult`. */
export interface ScriptContents {
  tables: string[];
  views: string[];
  needed: { kind: string; name: string }[];
  databases: string[];
}

type CopyOptions = ReadOptions & ChoiceOptions & CleanUpOptions;

/** Copies the whole dump, which needs no plan. */
export async function copyAll(dump: Dump, options: CopyOptions, output: Output): Promise<ScriptContents> {
  const databases = new Set<string>();
  await readCleanedUp(dump, options, ({ bytes, statement: { sessionAfter } }) => {
    if (sessionAfter.database !== undefined) databases.add(sessionAfter.database);
    output.write(bytes);
  });
  const { relations } = dump.registry;
  return {
    tables: relations.filter((table) => table.isTable && !table.isStorage).map(({ name }) => name),
    views: relations.filter((table) => table.isView).map(({ name }) => name),
    needed: [],
    databases: [...databases],
  };
}

/** Copies the chosen objects, with the objects that they need. */
export async function copyChosen(dump: Dump, options: CopyOptions, output: Output): Promise<ScriptContents> {
  const plan = await writeChosen(dump, options, output);
  const { statuses } = plan;
  const chosen = dump.registry.relations.filter((table) => plan.choice.includes(table) && !table.isStorage);
  const kept = plan.entries.filter((entry) => entry.subject && plan.keeps(entry));
  const created = new Set(kept.flatMap(({ action, subject }) => (action === 'create' ? subject! : [])));
  return {
    tables: chosen.filter((table) => table.isTable).map(({ name }) => name),
    views: chosen.filter((table) => table.isView).map(({ name }) => name),
    needed: [...created]
      .filter((object) => statuses.of(object) === 'needed')
      .map(({ kind = '', name }) => ({ kind: kind.toLowerCase().replaceAll('_', ' '), name })),
    databases: kept.flatMap(({ action, subject }) => (action === 'use' ? subject!.name : [])),
  };
}
