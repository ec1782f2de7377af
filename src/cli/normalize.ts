// yargs's parser reads some arguments differently from getopt. It takes `help` at the end of a line as a request for
// help, reads `-oout` as four flags, refuses a value that starts with a dash, and takes `false` after a boolean flag as
// its value. The arguments are therefore rewritten in a form that it cannot misread.
import { UsageError } from '../support/errors.js';
import { allFlags, type Command, commandNames, type Flag, flagSpellings } from './command.js';

function findFlag(command: Command, spelling: string): Flag | undefined {
  return allFlags(command).find(([name, flag]) => flagSpellings(name, flag).includes(spelling))?.[1];
}

/** Splits `--output=a` into `--output` and `=a`, and `-oa` into `-o` and `a`. */
export function splitFlag(arg: string): [spelling: string, attached: string] {
  const end = arg.startsWith('--') ? `${arg}=`.indexOf('=') : 2;
  return [arg.slice(0, end), arg.slice(end)];
}

/** `-output` is more likely a typing error than `-o utput`, and yargs would take `--o` for `-o`. */
function checkDashCount(command: Command, arg: string): void {
  const [typed = ''] = arg.split('=');
  const name = typed.replace(/^-+/, '');
  const spelling = name.length === 1 ? `-${name}` : `--${name}`;
  if (typed !== spelling && findFlag(command, spelling))
    throw new UsageError(`${command.name} has no flag ${typed}`, { hint: `Did you mean ${spelling}?` });
}

/** Reads a boolean flag, and puts the rest of a group such as `-po` back on `pending`. */
function takeBoolean(spelling: string, attached: string, pending: string[]): string {
  if (attached === '=true' || attached === '=false') return attached.slice(1);
  // yargs would read any other value, such as that of `--dry-run=yes`, as false.
  if (/^[=-]/.test(attached)) throw new UsageError(`${spelling} takes no value`);
  if (attached) pending.unshift(`-${attached}`);
  return 'true';
}

/** Reads a flag's value, from the next pending argument if none is attached. Returns undefined if it is missing. */
function takeValue(command: Command, flag: Flag, attached: string, pending: string[]): string | undefined {
  if (attached) return attached.replace(/^=/, '');
  const [next] = pending;
  if (flag.implicitValue !== undefined && !/^\d+$/.test(next ?? '')) return '';
  if (next === undefined || findFlag(command, next)) return undefined;
  return pending.shift();
}

function normalizeCommandArguments(command: Command, args: readonly string[]): string[] {
  const pending = [...args];
  const flags: string[] = [];
  const operands: string[] = [];
  for (let arg = pending.shift(); arg !== undefined && arg !== '--'; arg = pending.shift()) {
    if (arg === '-' || !arg.startsWith('-')) {
      operands.push(arg);
      continue;
    }
    checkDashCount(command, arg);
    const [spelling, attached] = splitFlag(arg);
    const flag = findFlag(command, spelling);
    if (!flag) return [arg];
    const value =
      flag.type === 'boolean' ? takeBoolean(spelling, attached, pending) : takeValue(command, flag, attached, pending);
    if (value === undefined) return [spelling];
    flags.push(`${spelling}=${value}`);
  }
  return [...flags, '--', ...operands, ...pending];
}

/**
 * Returns the command's name, then each flag as `--name=value`, then `--` and the operands. An unknown command, an
 * unknown flag or a flag without its value makes the other arguments ambiguous, so it is passed on alone for yargs to
 * refuse.
 */
export function normalizeArguments(commands: readonly Command[], args: readonly string[]): string[] {
  const [first = '--help', ...rest] = args[0] === 'help' && args[1] ? [args[1], '--help'] : args;
  const command = commands.find((each) => commandNames(each).includes(first));
  return command ? [first, ...normalizeCommandArguments(command, rest)] : [first];
}
