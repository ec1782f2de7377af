import type { Table } from '../../scan/tables.js';

export type Severity = 'error' | 'warning' | 'info';

export type CheckName = 'syntax' | 'encoding' | 'ddl_dml_consistency' | 'pk_duplicates' | 'fk_integrity';

/** Each code, and the check that it counts for. */
const CHECKS = {
  SYNTAX: 'syntax',
  TRUNCATED: 'syntax',
  ENCODING: 'encoding',
  DDL_MISSING_TABLE: 'ddl_dml_consistency',
  COLUMN_COUNT: 'ddl_dml_consistency',
  NOT_NULL: 'ddl_dml_consistency',
  DUPLICATE_PK: 'pk_duplicates',
  DUPLICATE_UNIQUE: 'pk_duplicates',
  FK_MISSING_PARENT: 'fk_integrity',
  NOT_CHECKED: undefined,
  NOTE: undefined,
} as const;

export type IssueCode = keyof typeof CHECKS;

export interface ValidationIssue {
  code: IssueCode;
  severity: Severity;
  message: string;
  /** Where the issue is. Statements and lines count from 1. */
  location: { table?: string; statement_index?: number; line?: number };
}

export type CheckStatus = 'ok' | { failed: number } | { skipped: string };

/** Issues of one kind in one table, of which only the first few are listed. */
export interface CappedFindings {
  code: IssueCode;
  severity: Severity;
  table?: string;
  total: number;
  listed: number;
}

export interface FindingDetails {
  message: string;
  line?: number;
  /** The statement's index, counting from 0. */
  index?: number;
}

const MAX_OF_A_KIND = 20;
const MAX_OF_A_SEVERITY = 1000;

interface Group {
  code: IssueCode;
  severity: Severity;
  total: number;
  listed: FindingDetails[];
}

/** Counts every finding, and keeps the first few of each kind. */
export class Findings {
  readonly totals: Record<Severity, number> = { error: 0, warning: 0, info: 0 };
  private readonly listed: Record<Severity, number> = { error: 0, warning: 0, info: 0 };
  private readonly byTable = new Map<Table | undefined, Group[]>();
  private readonly skipped = new Map<CheckName, string>();

  constructor(private readonly isWanted: (table: Table) => boolean) {}

  /** `details` is called only for a finding that is listed. */
  add(code: IssueCode, severity: Severity, table: Table | undefined, details: () => FindingDetails): void {
    // A cut or a syntax error stops the whole load, whichever table it is in.
    if (table && CHECKS[code] !== 'syntax' && !this.isWanted(table)) return;
    const groups = this.byTable.get(table) ?? [];
    let group = groups.find((each) => each.code === code && each.severity === severity);
    if (!group) {
      group = { code, severity, total: 0, listed: [] };
      this.byTable.set(table, [...groups, group]);
    }
    group.total++;
    this.totals[severity]++;
    if (group.listed.length >= MAX_OF_A_KIND || this.listed[severity] >= MAX_OF_A_SEVERITY) return;
    group.listed.push(details());
    this.listed[severity]++;
  }

  /** Says why a check that finds no error has not passed either. */
  skip(check: CheckName, reason: string): void {
    if (!this.skipped.has(check)) this.skipped.set(check, reason);
  }

  private get groups(): (Group & { table: string | undefined })[] {
    return [...this.byTable].flatMap(([table, groups]) => groups.map((group) => ({ ...group, table: table?.name })));
  }

  /** Returns the listed issues in the order of the file. */
  issues(): ValidationIssue[] {
    const issues = this.groups.flatMap(({ code, severity, table, listed }) =>
      listed.map(({ message, line, index }) => {
        const location = { table, statement_index: index === undefined ? undefined : index + 1, line };
        return { code, severity, message, location };
      }),
    );
    const lineOf = ({ location }: ValidationIssue): number => location.line ?? Number.MAX_SAFE_INTEGER;
    return issues.sort((a, b) => lineOf(a) - lineOf(b));
  }

  capped(): CappedFindings[] {
    return this.groups
      .filter(({ total, listed }) => total > listed.length)
      .map(({ code, severity, table, total, listed }) => ({ code, severity, table, total, listed: listed.length }));
  }

  status(check: CheckName): CheckStatus {
    const groups = this.groups.filter(({ code, severity }) => CHECKS[code] === check && severity !== 'info');
    const failed = groups.reduce((sum, { total }) => sum + total, 0);
    const skipped = this.skipped.get(check);
    if (skipped !== undefined && !groups.some(({ severity }) => severity === 'error')) return { skipped };
    return failed > 0 ? { failed } : 'ok';
  }
}
