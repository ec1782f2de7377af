import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scanPieces, statementsOf } from '../support/scan.js';

const cases = JSON.parse(readFileSync(new URL('../cases/boundaries.json', import.meta.url), 'utf8'));

describe.each([
  ['the plain scanner', { kernel: false, rows: false }],
  ['the kernel', { kernel: true, runs: false }],
])('%s', (_, options) => {
  it.each(cases)('cuts $id where the client would, at every chunk size', ({ sql, dialect, starts }) => {
    for (const size of [1, 2, 3, 5, 7, 16, 63, 64, 65, 1000]) {
      const pieces = scanPieces(sql, dialect, { ...options, size });
      const found = statementsOf(pieces).map((text, index) => text.slice(0, starts[index]?.length));
      expect(found).toEqual(starts);
      expect(Buffer.concat(pieces.map((piece) => piece.bytes)).toString()).toBe(sql);
    }
  });
});

describe('T-SQL without semicolons', () => {
  it.each([
    [['ALTER TABLE a ADD FOREIGN KEY (x) REFERENCES b (y) ON DELETE SET NULL ON UPDATE CASCADE', 'DELETE FROM a']],
    [['SET NOCOUNT ON', 'UPDATE a SET x = CASE WHEN y = 1 THEN 2 ELSE 3 END', 'SET NOCOUNT OFF']],
    [['ALTER TABLE a NOCHECK CONSTRAINT ALL', 'SELECT 1 UNION ALL SELECT 2']],
    [['DROP TABLE IF EXISTS a', 'IF 1 = 1 PRINT 1']],
    [['GRANT SELECT, INSERT ON a TO b WITH GRANT OPTION', 'SELECT 1']],
    [['ALTER DATABASE d SET RECOVERY SIMPLE', 'SET LANGUAGE us_english']],
    [['INSERT a EXEC p', 'EXEC q']],
    [['IF 1 = 1 BEGIN BEGIN TRAN INSERT a VALUES (1) COMMIT END ELSE PRINT 2', 'PRINT 3']],
    [['UPDATE STATISTICS a', 'SET NOCOUNT ON']],
  ])('%j', (statements) => {
    expect(statementsOf(scanPieces(statements.join('\n'), 'mssql'))).toEqual(statements);
  });
});
