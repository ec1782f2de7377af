import { Output } from '../../output/output.js';
import type { RowBatch } from '../../rows/batch.js';
import { RowReader } from '../../rows/reader.js';
import { Survey } from '../../rows/survey.js';
import { Kind } from '../../rows/value.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import type { Column, Schema, TableSchema } from '../../schema/model.js';
import { checksOn } from './checks.js';
import type { RedactConfig, RedactMethod, RedactRule } from './config.js';
import { uniqueKeysOf } from './constraints.js';
import { type ColumnContent, contentByName, contentByValue, snakeCase } from './guesses.js';
import { NamelessRows } from './nameless-rows.js';
import type { RedactedColumn } from './targets.js';
import { suits } from './values/fake.js';
import { shapeOf } from './values/shape.js';

export interface ProposeRedactionOptions extends ReadOptions, SelectionOptions {
  /** The file to write: JSON if its name ends in `.json`, and YAML otherwise. Default: standard output. */
  output?: string;
  /** The locale to write into the config. */
  locale?: string;
  dryRun?: boolean;
}

export interface ProposeRedactionResult {
  rules: RedactRule[];
  warnings: string[];
}

interface Proposal {
  rule: RedactRule;
  /** Why the rule is proposed. It quotes no value, since a config is shared more freely than its dump. */
  reason: string;
}

/** How many values of a column were looked at, and what they looked like. */
interface Sample {
  size: number;
  contents: Map<ColumnContent, number>;
  /** The number of values with an email address somewhere inside. */
  mentions: number;
}

const SAMPLE_ROWS = 1000;
const MAX_TEXT = 4096;
/**
 * A column gets a rule if more than one value in this many holds an address. Fewer get a warning, to spare mixed
 * settings.
 */
const MENTION_SHARE = 5;
const PEOPLE = /user|customer|client|employee|staff|person|people|member|contact|author|patient|student|account/;
/** No rule is proposed for these by name alone: the name says too little, or the values give nobody away. */
const HARMLESS: readonly ColumnContent[] = ['state', 'country', 'uuid', 'url', 'job_title'];
const ABOUT_ANOTHER = /(^(is|has)_|_(id|at|on|type|status|count|verified|enabled|format)$)/;

function addToSamples(batch: RowBatch, rowCount: number, samples: Map<Column, Sample>): void {
  for (const [place, column] of batch.columns.entries()) {
    const sample = samples.get(column) ?? { size: 0, contents: new Map(), mentions: 0 };
    samples.set(column, sample);
    for (let row = 0; row < rowCount; row++) {
      if (!batch.isRead(row) || batch.kind(row, place) !== Kind.Text) continue;
      const text = batch.bytes(row, place).toString('utf8', 0, MAX_TEXT).trim();
      const content = contentByValue(text);
      if (text !== '') sample.size++;
      if (content) sample.contents.set(content, (sample.contents.get(content) ?? 0) + 1);
      if (/\w@[\w-]+\.[a-z]{2}/i.test(text)) sample.mentions++;
    }
  }
}

async function sampleValues(dump: Dump, schema: Schema): Promise<Map<Column, Sample>> {
  const samples = new Map<Column, Sample>();
  const seen = new Map<unknown, number>();
  const reader = new RowReader(dump, schema);
  for await (const piece of dump.pieces()) {
    const count = seen.get(piece.statement.table) ?? 0;
    if (piece.part !== 'rows' || count >= SAMPLE_ROWS) continue;
    addToSamples(reader.read(piece), Math.min(piece.rowCount, SAMPLE_ROWS - count), samples);
    seen.set(piece.statement.table, count + piece.rowCount);
  }
  return samples;
}

function guess(
  { table, column }: RedactedColumn,
  sample: Sample | undefined,
): [ColumnContent, reason: string] | undefined {
  const [content, count = 0] = [...(sample?.contents ?? [])].sort((a, b) => b[1] - a[1])[0] ?? [];
  if (content && count * 2 >= sample!.size)
    return [content, `${count} of ${sample!.size} sampled values look like: ${content}`];
  const words = snakeCase(column.name);
  const isOfPeople = PEOPLE.test(table.table.stored.toLowerCase());
  const named = words === 'name' && isOfPeople ? 'name' : contentByName(words);
  const isAboutAnother = named !== 'identifier' && ABOUT_ANOTHER.test(words);
  if (named && !isAboutAnother && !HARMLESS.includes(named) && (named !== 'paragraph' || isOfPeople))
    return [named, `its name suggests: ${named === 'paragraph' ? 'free text about a person' : named}`];
  if (sample && sample.mentions * MENTION_SHARE > sample.size)
    return ['paragraph', `${sample.mentions} of ${sample.size} sampled values hold an email address`];
  return undefined;
}

/** A method that the column's type and constraints allow, if there is one. */
function methodFor(content: ColumnContent, target: RedactedColumn, dump: Dump): RedactMethod | undefined {
  const { form } = shapeOf(target, dump.dialect);
  if (form === 'boolean' || form === 'enum' || target.column.identity) return undefined;
  const isUnique = uniqueKeysOf(target.table).some(({ columns }) => columns.includes(target.column));
  if (checksOn(target).length > 0 && form !== 'json')
    return { strategy: target.column.nullable && !isUnique ? 'null' : 'shuffle' };
  if (content !== 'secret' && content !== 'identifier')
    return suits(content, form) ? { strategy: 'fake', generator: content } : undefined;
  return ['text', 'binary', 'number', 'uuid', 'any'].includes(form) ? { strategy: 'hash' } : undefined;
}

function proposalsFor(table: TableSchema, samples: Map<Column, Sample>, dump: Dump): Proposal[] {
  // A foreign key follows its parent, and a generated column its sources.
  const follows = (column: Column): boolean =>
    column.generated !== undefined || table.foreignKeys.some((key) => key.parent && key.columns.includes(column));
  return table.columns.flatMap((column) => {
    const target: RedactedColumn = { table, column, method: { strategy: 'skip' } };
    const [content, reason = ''] = (follows(column) ? undefined : guess(target, samples.get(column))) ?? [];
    const method = content && methodFor(content, target, dump);
    if (!method && !follows(column) && samples.get(column)?.mentions)
      dump.warnings.add(`${table.name}.${column.name} has no rule, though some of its values hold an email address`);
    return method ? { rule: { column: `${table.name}.${column.name}`, ...method }, reason } : [];
  });
}

const HEADER = `# Rules proposed by sql-splitter redact --generate-config, from column names and sampled values.
# They are guesses. Read the schema for what they miss, then check them with --validate.
# Strategies: null, constant (value), hash (preserve_domain), mask (pattern), fake (generator), shuffle, skip.
`;

/** JSON's strings are YAML's too, so no name can break out of its quotes. */
function toYaml({ locale }: RedactConfig, proposals: Proposal[]): string {
  const rules = proposals.flatMap(({ rule: { column, strategy, generator }, reason }) => [
    `  # ${reason}`,
    `  - column: ${JSON.stringify(column)}`,
    `    strategy: ${strategy === 'null' ? '"null"' : strategy}`,
    ...(generator ? [`    generator: ${generator}`] : []),
  ]);
  const settings = [`locale: ${JSON.stringify(locale)}`, 'defaults:', '  strategy: skip', 'skip_tables: []'];
  return `${[HEADER, ...settings, rules.length > 0 ? 'rules:' : 'rules: []', ...rules].join('\n')}\n`;
}

/** Writes a config with rules for the columns that look personal or secret. */
export async function proposeRedaction(options: ProposeRedactionOptions): Promise<ProposeRedactionResult> {
  return Dump.use(options, { rereadable: true }, async (dump) => {
    const survey = new Survey(dump);
    const namelessRows = new NamelessRows(survey);
    const { schema } = await survey.run([survey.columnNamer, namelessRows]);
    const nameless = namelessRows.byTable;
    const selection = new Selection(options);
    selection.check(dump.registry.tables);
    const samples = await sampleValues(dump, schema);
    const tables = schema.tables.filter(({ table }) => selection.includes(table));
    for (const { name } of tables.filter(({ table }) => nameless.has(table)))
      dump.warnings.add(`no rule is proposed for ${name}: its column names are unknown`);
    const proposals = tables.flatMap((table) => (nameless.has(table.table) ? [] : proposalsFor(table, samples, dump)));
    const rules = proposals.map(({ rule }) => rule);
    const config: RedactConfig = { locale: options.locale ?? 'en', defaults: { strategy: 'skip' }, rules };
    const text = options.output?.endsWith('.json')
      ? `${JSON.stringify(config, undefined, 2)}\n`
      : toYaml(config, proposals);
    await Output.use(options.output, { inputs: [dump.path], dryRun: options.dryRun }, async (output) =>
      output.write(text),
    );
    return { rules, warnings: dump.warnings.list() };
  });
}
