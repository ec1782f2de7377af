import { type KeyOptions, KeyStore } from '../../keys/store.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import type { SelectionOptions } from '../../scan/selection.js';
import type { CappedFindings, CheckName, CheckStatus, ValidationIssue } from './findings.js';
import { Validator } from './validator.js';

export interface ValidateOptions extends ReadOptions, SelectionOptions, KeyOptions {
  /** Warnings fail the dump too. */
  strict?: boolean;
  /** `false` leaves out duplicate keys and missing parents. */
  checkKeys?: boolean;
  /** Checks the keys of only the first rows of each table. Default, and 0: all rows. */
  maxRowsPerTable?: number;
}

export interface ValidateResult {
  input_file: string;
  dialect: string;
  dialect_confidence: string;
  /** Whether there is no error, and under `strict` no warning. */
  passed: boolean;
  issues: ValidationIssue[];
  /** The kinds of issue of which `issues` lists only the first few. */
  capped: CappedFindings[];
  /** The totals, which count every finding, listed or not. */
  summary: { errors: number; warnings: number; info: number; tables_scanned: number; statements_scanned: number };
  checks: Record<CheckName, CheckStatus>;
}

function resultOf(dump: Dump, { findings, selection }: Validator, options: ValidateOptions): ValidateResult {
  const { error: errors, warning: warnings, info } = findings.totals;
  const tables = dump.registry.tables.filter((table) => selection.includes(table));
  return {
    input_file: dump.path ?? '-',
    dialect: dump.dialect.name,
    dialect_confidence: dump.confidence,
    passed: errors === 0 && !(options.strict && warnings > 0),
    issues: findings.issues(),
    capped: findings.capped(),
    summary: { errors, warnings, info, tables_scanned: tables.length, statements_scanned: dump.statementCount },
    checks: {
      syntax: findings.status('syntax'),
      encoding: findings.status('encoding'),
      ddl_dml_consistency: findings.status('ddl_dml_consistency'),
      pk_duplicates: findings.status('pk_duplicates'),
      fk_integrity: findings.status('fk_integrity'),
    },
  };
}

/** Checks that a dump is whole, and that its rows keep its own keys. */
export async function validate(options: ValidateOptions): Promise<ValidateResult> {
  return Dump.use(options, { rereadable: true }, (dump) =>
    KeyStore.use(options, async (store) => {
      const validator = new Validator(dump, store, options);
      const schema = await validator.checkStatements();
      await validator.checkRows(schema);
      return resultOf(dump, validator, options);
    }),
  );
}
