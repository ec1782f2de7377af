import { Config, type KeyPath, loadConfig } from '../../input/config.js';
import type { Named } from '../../scan/selection.js';
import { DumpError, UsageError } from '../../support/errors.js';
import { globMatcher } from '../../support/glob.js';
import {
  configSchema,
  type FakeGenerator,
  generatorNamed,
  type RedactConfig,
  type RedactMethod,
  type RedactRule,
  type RedactStrategy,
  strategies,
} from './config.js';

export interface Method extends RedactMethod {
  generator?: FakeGenerator;
  strategy: RedactStrategy;
}

export interface RuleOptions {
  /** The path of a YAML or JSON file, or its content. */
  config?: string | RedactConfig;
  /** Rules that take precedence over the config's. */
  rules?: readonly RedactRule[];
  /** The secret that hashes, fakes and shuffles derive from. Default: a random one for each run. */
  seed?: string | number;
  /** The locale of fake values. Default: `en`. */
  locale?: string;
}

export interface RedactSettings {
  /** The rules, in order of precedence. */
  rules: Rule[];
  fallback: Method | undefined;
  skipTables: readonly string[];
  seed: string | undefined;
  locale: string;
}

type Test = (name: string) => boolean;

export class Rule {
  /** A name may hold dots, so each dot of the pattern may be the one between table and column. */
  private readonly readings: [table: Test, column: Test][];

  constructor(
    readonly pattern: string,
    readonly method: Method,
  ) {
    const whole = pattern.includes('.') ? pattern : `*.${pattern}`;
    this.readings = [...whole.matchAll(/\./g)].map(({ index }) => [
      globMatcher(whole.slice(0, index)),
      globMatcher(whole.slice(index + 1)),
    ]);
  }

  /** Whether the rule matches a column, or without a column, whether it could match any of the table's. */
  matches({ spellings }: Named, column?: string): boolean {
    return this.readings.some(
      ([isTable, isColumn]) => (column === undefined || isColumn(column)) && spellings.some(isTable),
    );
  }

  /** How many of the table and the column are globs. The rule with fewer takes precedence. */
  get vagueness(): number {
    const dot = this.pattern.lastIndexOf('.');
    const parts = [dot < 0 ? '*' : this.pattern.slice(0, dot), this.pattern.slice(dot + 1)];
    return parts.filter((part) => /[*?]/.test(part)).length;
  }
}

const OWNERS = { value: 'constant', preserve_domain: 'hash', pattern: 'mask', generator: 'fake' } as const;

function readMethod(given: RedactMethod, config: Config<unknown>, path: KeyPath): Method {
  const strategy = given.strategy ?? 'null';
  if (!strategies.includes(strategy)) throw config.error([...path, 'strategy'], `cannot be "${strategy}"`);
  for (const key of Object.keys(OWNERS) as (keyof typeof OWNERS)[]) {
    const isOwn = OWNERS[key] === strategy;
    if (given[key] !== undefined && !isOwn)
      throw config.error([...path, key], `is only for the strategy ${OWNERS[key]}`);
    const isNeeded = isOwn && (key === 'value' || key === 'pattern');
    if (isNeeded && given[key] === undefined) throw config.error([...path, key], `is missing: ${strategy} needs it`);
  }
  const { value, preserve_domain, pattern, generator } = given;
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
    throw config.error([...path, 'value'], 'has too many digits for a bare number', 'Put it in quotes.');
  return {
    strategy,
    value,
    preserve_domain: preserve_domain || undefined,
    pattern,
    generator: generator && generatorNamed(generator),
  };
}

function readDefaults(given: NonNullable<RedactConfig['defaults']>, config: Config<unknown>): Method {
  const { strategy } = given;
  if (typeof strategy === 'object' && strategy) return readMethod(strategy, config, ['defaults', 'strategy']);
  return readMethod({ ...given, strategy }, config, ['defaults']);
}

function readRules(config: Config<RedactConfig>): Rule[] {
  return (config.value.rules ?? []).map(
    (rule, index) => new Rule(rule.column, readMethod(rule, config, ['rules', index])),
  );
}

export async function readSettings(options: RuleOptions): Promise<RedactSettings> {
  const direct = new Config<RedactConfig>({ rules: [...(options.rules ?? [])] }, 'options');
  const config =
    options.config === undefined ? undefined : await loadConfig<RedactConfig>(options.config, configSchema);
  const byPrecision = (source?: Config<RedactConfig>): Rule[] =>
    source ? readRules(source).sort((a, b) => a.vagueness - b.vagueness) : [];
  const rules = [...byPrecision(direct), ...byPrecision(config)];
  const { defaults, skip_tables: skipTables, ...rest } = config?.value ?? {};
  const method = defaults && readDefaults(defaults, config!);
  const fallback = method?.strategy === 'skip' ? undefined : method;
  if (!fallback && rules.every((rule) => rule.method.strategy === 'skip')) {
    const hint = 'Name columns with --null, --hash, --fake, --mask, --constant or --shuffle, or try --generate-config.';
    throw config
      ? new DumpError('the config redacts nothing', { hint })
      : new UsageError('redact needs a rule', { hint });
  }
  const seed = (options.seed ?? rest.seed)?.toString();
  if (seed === '')
    throw new UsageError('the seed is empty', { hint: 'Give a secret, or leave it out for a random one.' });
  return { rules, fallback, skipTables: skipTables ?? [], seed, locale: options.locale ?? rest.locale ?? 'en' };
}
