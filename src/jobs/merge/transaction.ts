import type { Sink } from '../../output/sink.js';
import type { Dump } from '../../scan/dump.js';
import type { Statement } from '../../scan/statement.js';
import { formatCount } from '../../support/format.js';
import type { Warnings } from '../../support/warnings.js';

/** Copies a script that is to run inside one transaction, without the statements that would commit it needlessly. */
export async function copyInTransaction(dump: Dump, sink: Sink, warnings: Warnings): Promise<void> {
  const { definitionsCommit } = dump.dialect.transaction;
  const breaksOut = ({ role, type, session, sessionAfter }: Statement): boolean => {
    // Where definitions can be rolled back, a database still cannot, and to reach another takes a new connection.
    const reconnects = role === 'database' && !sessionAfter.settings.size && session.settings.size > 0;
    return (
      /^(CREATE|DROP)_DATABASE$/.test(type) ||
      reconnects ||
      (definitionsCommit === true && (role === 'schema' || type === 'TRUNCATE'))
    );
  };
  for await (const { statement, bytes, part } of dump.pieces({ splitLongRows: true, embedded: false })) {
    if (definitionsCommit && statement.role === 'load') {
      warnings.once('left out LOCK TABLES and DISABLE KEYS, which would commit the transaction');
      continue;
    }
    if (statement.role === 'transaction') {
      warnings.once("left out the files' own BEGIN and COMMIT, which cannot stand inside one transaction");
      continue;
    }
    if (part === 'text' && breaksOut(statement)) {
      const what = `${statement.type.replaceAll('_', ' ')} (line ${formatCount(statement.line)} of the merged dump)`;
      warnings.once(
        `the transaction does not cover the whole script: ${what} commits it, or cannot run in it`,
        'commits',
      );
    }
    sink.write(bytes);
  }
}
