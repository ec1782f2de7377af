import { unescapeBytes } from '../sql/unescape.js';
import type { Substitution } from './variables.js';

/** A line for the client itself: `\set a 1`, or the dialect's own `DELIMITER //`, `.mode csv` or `SPOOL out`. */
export interface ShellCommand {
  kind: 'command';
  /** The command's first word, without a backslash. */
  name: string;
  /** The whole command, as written. */
  raw: string;
  /** The text after the name, as written. */
  rawParameters: string;
  /** The parameters one by one, without their quotes and with variables replaced. */
  parameters: string[];
}

const NAME = /^\\?(!|\S*)\s*/;
/** A command's parameters are not SQL: psql has these rules of its own for them, whatever the server. */
const PARAMETER = /(?:'(?:[^'\\]+|\\.?)*'?|"[^"]*"?|[^\s'"]+)+/gs;
const PART = /'((?:[^'\\]+|''|\\.?)*)'?|"((?:[^"]+|"")*)"?|::|:(?:(['"])[\w\P{ASCII}]+\3|[\w\P{ASCII}]+)/gsu;

function unquote(parameter: string, substitution: Substitution): string {
  return parameter.replace(PART, (part, single: string | undefined, double: string | undefined) => {
    if (single !== undefined) return unescapeBytes(Buffer.from(single), 0x27, 'c', undefined).toString();
    if (double !== undefined) return double.replaceAll('""', '"');
    return part === '::' ? part : substitution.resolve(part).replacement;
  });
}

export function readCommand(line: string, substitution: Substitution): ShellCommand {
  const raw = line.trim();
  const [opening = '', name = ''] = NAME.exec(raw) ?? [];
  const rawParameters = raw.slice(opening.length);
  const parameters = (rawParameters.match(PARAMETER) ?? []).map((parameter) => unquote(parameter, substitution));
  return { kind: 'command', name, raw, rawParameters, parameters };
}
