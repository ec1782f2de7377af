import { createReadStream } from 'node:fs';
import { psql } from '../../dialects/postgres/psql.js';
import type { Sink } from '../../output/sink.js';
import type { Table } from '../../scan/tables.js';
import type { SchemaScript } from '../../translate/script.js';
import type { Translation } from '../../translate/translation.js';
import type { ExportFormat } from './format.js';
import type { DataFile, TableFiles } from './table-files.js';

export function schemaSql({ target }: Translation, script: SchemaScript): string {
  return `${[target.header, ...script.beforeRows, script.afterRows.join('\n'), ...script.remarks, target.footer].filter(Boolean).join('\n\n')}\n`;
}

export interface LoadContext {
  /** The absolute path of the export. */
  folder: string;
  format: ExportFormat;
  tables: readonly TableFiles[];
  pathOf(file: DataFile): string;
  upserts: ReadonlyMap<Table, { keeps: 'first' | 'last' }>;
  dataOnly: boolean;
}

export function loadSql(translation: Translation, script: SchemaScript, context: LoadContext): string {
  const { format, dataOnly } = context;
  const options = { delimiter: format.delimiter, nullMarker: format.nullMarker, header: format.hasHeader };
  const copies = context.tables.flatMap(({ table, files }) => {
    const target = translation.tables.get(table);
    const keeps = context.upserts.get(table.table)?.keeps;
    if (!target) return [];
    const lines = files.flatMap((file) => {
      const columns = file.columns.flatMap((column) => translation.columns.get(column) ?? []);
      return file.rows > 0
        ? [psql.copy(target.name, columns.map(({ name }) => name).join(', '), context.pathOf(file), options)]
        : [];
    });
    const keys = table.uniqueKeys.map((key) => key.flatMap((column) => translation.columns.get(column) ?? []));
    return [...lines, ...(keeps && !dataOnly ? keys.map((key) => psql.keepOne(target.name, key, keeps)) : [])];
  });
  const sections = [
    [
      `-- ${dataOnly ? 'Fills the tables of' : 'Creates and fills the tables in'} a PostgreSQL database, or changes nothing:`,
      '--   psql -d DATABASE -f load.sql',
      '-- If this folder has been moved, add:  -v dir=/its/new/path',
      psql.stopOnError,
      psql.enter(context.folder),
      translation.target.header,
    ],
    ...(dataOnly ? [] : script.beforeRows.map((statement) => [statement])),
    copies,
    script.counters,
    dataOnly ? [] : script.afterRows,
    [translation.target.footer],
  ];
  return `${sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')}\n`;
}

/**
 * psql before version 18 stops at a line that is just `\.`, even inside quotes. PostgreSQL lets
 * quotes close and open again within a value, which RFC 4180 does not, so it gets a copy with that.
 */
export async function copyForPsql(path: string, sink: Sink): Promise<void> {
  let held = '';
  for await (const chunk of createReadStream(path, 'latin1')) {
    const text = (held + chunk).replace(/\n\\\.(?=[\r\n])/g, '\n"\\."');
    held = /\n(\\\.?)?$/.exec(text.slice(-3))?.[0] ?? '';
    sink.write(Buffer.from(text.slice(0, text.length - held.length), 'latin1'));
  }
  sink.write(held);
}
