import type { TargetType } from '../dialects/parts/target.js';
import type { Column, TableSchema } from '../schema/model.js';
import { UsageError } from '../support/errors.js';
import { globMatcher } from '../support/glob.js';

const squeeze = (type: string): string => type.toLowerCase().replace(/[\s[\]"`]+/g, '');

function familyOf(sql: string): TargetType['family'] | undefined {
  if (/^(bool|bit$)/i.test(sql)) return 'boolean';
  if (/^(tiny|small|medium|big)?int(eger|\d)?\b/i.test(sql)) return 'integer';
  if (/^(numeric|dec|float|double|real|money)/i.test(sql)) return 'number';
  return /char|text|clob/i.test(sql) ? 'text' : undefined;
}

interface Rule {
  written: string;
  from: string;
  to: string;
  isUsed: boolean;
}

/** The user's own choice of types: `tinyint(1)=smallint` or `orders.flags=smallint`. */
export class TypeMap {
  private readonly rules: Rule[];

  constructor(entries: readonly string[]) {
    // Commas separate rules, except inside parentheses.
    this.rules = entries
      .flatMap((entry) => entry.split(/,(?![^(]*\))/))
      .map((written) => {
        const [, from, to] = /^\s*(.+?)\s*=\s*(.+?)\s*$/.exec(written) ?? [];
        if (!from || !to) throw new UsageError(`--type-map takes TYPE=TYPE or TABLE.COLUMN=TYPE, not "${written}"`);
        return { written, from, to, isUsed: false };
      });
  }

  /** A rule for the column comes before one for its exact type, and that before one for the type's name. */
  apply(column: Column, { table }: TableSchema, usual: TargetType): TargetType {
    const { rules } = this;
    const rule =
      rules.find(
        ({ from }) => from.includes('.') && table.spellings.some((name) => globMatcher(from)(`${name}.${column.name}`)),
      ) ??
      rules.find(({ from }) => squeeze(from) === squeeze(column.type.written)) ??
      rules.find(({ from }) => squeeze(from) === squeeze(column.type.name));
    if (!rule) return usual;
    rule.isUsed = true;
    const family = familyOf(rule.to) ?? (usual.family === 'boolean' ? 'other' : usual.family);
    const keyBytes = /text|blob|max/i.test(rule.to) ? Number.POSITIVE_INFINITY : undefined;
    const [timestamp, digits = 0] = /^datetime(?:\((\d)\))?/i.exec(rule.to) ?? [];
    const facts = {
      isJson: /^jsonb?$/i.test(rule.to),
      isUnordered: /^(json|xml|point|polygon)$/i.test(rule.to),
      secondDigits: timestamp ? Number(digits) : undefined,
    };
    return { sql: rule.to, family, keyBytes, ...facts, adapt: family === usual.family ? usual.adapt : undefined };
  }

  get isEmpty(): boolean {
    return this.rules.length === 0;
  }

  get unused(): string[] {
    return this.rules.filter(({ isUsed }) => !isUsed).map(({ written }) => written);
  }
}
