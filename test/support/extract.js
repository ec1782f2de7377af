import { readFileSync } from 'node:fs';
import { extract } from '../../src/jobs/extract/index.ts';
import { workspace } from './cli.js';
import { streamOf } from './styles.js';

/** Extracts from a file and from a stream, which take different paths and must agree. */
export async function extracted(sql, dialect, options = {}) {
  const at = workspace({ 'dump.sql': sql });
  const result = await extract({ input: at('dump.sql'), output: at('file.sql'), dialect, ...options });
  await extract({ input: streamOf(sql), output: at('stream.sql'), dialect, ...options });
  const bytes = readFileSync(at('file.sql'));
  if (!bytes.equals(readFileSync(at('stream.sql')))) throw new Error('a file and a stream give different scripts');
  return { ...result, bytes, sql: bytes.toString() };
}

export const lines = (...statements) => `${statements.join('\n')}\n`;
