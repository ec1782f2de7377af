import { quoteWith } from '../../sql/names.js';
import type { TargetColumn } from '../parts/target.js';
import { postgresPrinter } from './printer.js';

const { text } = postgresPrinter;

/** psql's commands for loading exported files. */
export const psql = {
  stopOnError: '\\set ON_ERROR_STOP on',
  /** Returns the commands that go to the folder named by `-v dir=…`, or else to `folder`. */
  enter: (folder: string): string => {
    const quoted = quoteWith("''", folder.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('\r', '\\r'));
    return `\\if :{?dir}\n\\else\n\\set dir ${quoted}\n\\endif\n\\cd :dir`;
  },
  copy(
    table: string,
    columns: string,
    path: string,
    options: { delimiter: string; nullMarker: string; header: boolean },
  ): string {
    const delimiter = options.delimiter === '\t' ? "E'\\t'" : text(options.delimiter);
    const settings = `FORMAT csv, HEADER ${options.header}, DELIMITER ${delimiter}, NULL ${text(options.nullMarker)}, ENCODING 'UTF8'`;
    return `\\copy ${table} (${columns}) FROM ${text(path)} WITH (${settings})`;
  },
  /** Returns SQL that keeps, among rows with the same key, only the first or the last that was loaded. */
  keepOne(table: string, key: readonly TargetColumn[], which: 'first' | 'last'): string {
    const same = key.map(({ name }) => `a.${name} = b.${name}`).join(' AND ');
    return `DELETE FROM ${table} a USING ${table} b WHERE ${same} AND a.ctid ${which === 'first' ? '>' : '<'} b.ctid;`;
  },
};
