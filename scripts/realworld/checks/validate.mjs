import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';

/** Chinook without one artist, who has two albums. */
const DAMAGE = {
  mysql: 'SET foreign_key_checks = 0; DELETE FROM Artist WHERE ArtistId = 1;',
  postgres: 'SET session_replication_role = replica; DELETE FROM artist WHERE artist_id = 1;',
  sqlite: 'DELETE FROM Artist WHERE ArtistId = 1;',
};

export default async function ({ check, cli, dumps, engines, temp }) {
  const codesOf = (bytes) => {
    const path = temp('dump.sql');
    writeFileSync(path, bytes);
    const { issues } = cli(['validate', path, '--json'], { status: 1 }).json();
    return issues.filter(({ severity }) => severity === 'error').map(({ code }) => code);
  };

  for (const entry of dumps) {
    await check(`validate ${entry.name}: no finding`, () => {
      const { checks } = cli(['validate', entry.path, '--strict', '--json']).json();
      assert.deepEqual(new Set(Object.values(checks)), new Set(['ok']));
    });
  }

  for (const entry of dumps.filter(({ name, dialect }) => name.includes('chinook') && dialect in DAMAGE)) {
    await check(`validate ${entry.name}: finds orphans and a cut in the engine's own dump`, () => {
      const database = engines[entry.dialect].fresh().load(entry.path);
      const whole = database.dump();
      cli(['validate', '-', '--strict'], { input: whole });
      assert.deepEqual(codesOf(whole.subarray(0, whole.length >> 1)), ['TRUNCATED']);
      database.run(DAMAGE[entry.dialect]);
      assert.deepEqual(codesOf(database.dump()), ['FK_MISSING_PARENT', 'FK_MISSING_PARENT']);
    });
  }
}
