import { readFileSync } from 'node:fs';
import { convert } from '../../src/jobs/convert/index.ts';
import { workspace } from './cli.js';

export async function converted(sql, dialect, to, options = {}) {
  const path = workspace({ 'in.sql': sql });
  const result = await convert({ input: path('in.sql'), output: path('out.sql'), dialect, to, ...options });
  return { ...result, sql: readFileSync(path('out.sql'), 'utf8') };
}
