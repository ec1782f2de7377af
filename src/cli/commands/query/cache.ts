import { clearQueryCache, listQueryCache } from '../../../jobs/query/cache.js';
import { formatBytes, formatCount, plural } from '../../../support/format.js';
import { formatTable } from '../../table.js';
import type { Terminal } from '../../terminal.js';

export function listCache(file: string | undefined, asJson: boolean, terminal: Terminal): void {
  const dumps = listQueryCache(file);
  const rows = dumps.map(({ input_file, tables, size_bytes, created, is_current }) => [
    input_file,
    formatCount(tables),
    formatBytes(size_bytes),
    `${created.slice(0, 16).replace('T', ' ')} UTC`,
    is_current ? 'current' : 'out of date',
  ]);
  if (asJson) terminal.json(dumps);
  else if (rows.length === 0) terminal.print('Nothing is cached');
  else terminal.print(formatTable([['Dump', 'Tables', 'Size', 'Loaded', 'State'], ...rows], 'lrrll').join('\n'));
}

export function clearCache(file: string | undefined, isDryRun: boolean, terminal: Terminal): void {
  const count = isDryRun ? listQueryCache(file).length : clearQueryCache(file);
  terminal.say(`${isDryRun ? 'Would remove' : 'Removed'} ${plural(count, 'cached dump')}`);
}
