import type { Steps } from '../../../dialects/parts/alter-statements.js';
import type { KeyList } from '../../../keys/log.js';
import type { Sink } from '../../../output/sink.js';
import type { StatementTree } from '../../../syntax/tree/index.js';
import type { PatchSql } from './sql.js';

const MAX_INSERT_BYTES = 512 * 1024;

/** The statements of a patch, in order. Rows stay in the key store until they are written. */
export class PatchScript {
  /** What the patch cannot do. */
  readonly gaps: string[] = [];
  private readonly parts: ((sink: Sink) => void)[] = [];

  constructor(private readonly sql: PatchSql) {}

  get isEmpty(): boolean {
    return this.parts.length === 0;
  }

  /** A string is a statement as the dump writes it, or one of the dialect's own settings. */
  add(statements: readonly (StatementTree | string | undefined)[], hasBody = false): void {
    for (const statement of statements) {
      const sql = typeof statement === 'object' ? this.sql.printer.statement(statement) : statement;
      if (sql) this.parts.push((sink) => sink.write(`${this.sql.alterStatements.terminate(sql, hasBody)}\n`));
    }
  }

  /** Adds the steps, or notes a gap if there are none. `purpose` completes the words "the patch does not". */
  attempt(steps: Steps, purpose: string): void {
    if (steps) this.add(steps);
    else this.gaps.push(`the patch does not ${purpose}`);
  }

  /** Adds a statement for each `perStatement` items: `head`, and then the items with commas between them. */
  addRows(head: string, items: KeyList, perStatement = 1): void {
    if (items.isEmpty) return;
    const end = `${this.sql.alterStatements.terminate('', false)}\n`;
    this.parts.push((sink) => {
      const next = items.reader();
      for (let item = next(); item !== undefined; ) {
        sink.write(head);
        for (
          let count = 0, size = 0;
          item !== undefined && count < perStatement && size < MAX_INSERT_BYTES;
          item = next()
        ) {
          const bytes = Buffer.from(`${count++ > 0 ? ',\n' : ''}${item}`, 'latin1');
          size += bytes.length;
          sink.write(bytes);
        }
        sink.write(end);
      }
    });
  }

  writeTo(sink: Sink): void {
    for (const part of this.parts) part(sink);
  }
}
