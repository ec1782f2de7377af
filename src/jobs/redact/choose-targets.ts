import type { Survey } from '../../rows/survey.js';
import type { SelectionOptions } from '../../scan/selection.js';
import { checkConstraints } from './constraints.js';
import type { NamelessRows } from './nameless-rows.js';
import { refusal } from './refusal.js';
import type { RedactSettings } from './rules.js';
import { RedactedColumns } from './targets.js';

function requireColumnNames({ schema }: Survey, nameless: NamelessRows, targets: RedactedColumns): void {
  for (const [table, { line, isRedefined }] of nameless.byTable) {
    if (!targets.wouldRedact(schema.of(table))) continue;
    const reason = isRedefined
      ? 'it is created twice, with different columns'
      : 'no CREATE TABLE comes before its rows';
    throw refusal(
      `the column names of ${table.name} are unknown: ${reason}`,
      'Put its one definition in front, or dump it with column names. If it holds nothing to hide, pass it with --exclude.',
      { line, table: table.name },
    );
  }
}

/** Applies the rules to the schema, and refuses any under which the copy would be unsafe or would not load. */
export function chooseTargets(
  survey: Survey,
  nameless: NamelessRows,
  settings: RedactSettings,
  options: SelectionOptions & { strict?: boolean },
): RedactedColumns {
  const { dump } = survey;
  const targets = new RedactedColumns(survey.schema, settings, options, dump.warnings);
  requireColumnNames(survey, nameless, targets);
  if (options.strict && targets.misses.length > 0)
    throw refusal(targets.misses.join('; '), 'Correct the rule, or remove it.');
  for (const miss of targets.misses) dump.warnings.add(`NOT REDACTED: ${miss}`);
  checkConstraints(survey.schema, targets, dump);
  for (const { table, method } of targets.all) {
    if (!table.isDeclared && method.strategy !== 'shuffle')
      dump.warnings.once(`the dump does not define ${table.name}, so new values are not fitted to its types and keys`);
  }
  return targets;
}
