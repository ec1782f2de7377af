import manifest from '../../package.json' with { type: 'json' };
import { errorCode, UsageError } from '../support/errors.js';
import { drainNow } from '../support/outlet.js';
import { didYouMean } from '../support/suggest.js';
import { commands } from './commands/index.js';
import { commandHelp, mainHelp } from './help.js';
import { parseArguments } from './parse.js';
import { needsRelaunch, relaunch } from './relaunch.js';
import { endingSignals, exitOn } from './signals.js';
import { Terminal } from './terminal.js';

/** What a shell reports for a program that SIGPIPE ended. */
const READER_GONE = 141;

async function dispatch(args: readonly string[], terminal: Terminal): Promise<number> {
  const [word, ...rest] = args[0] === 'help' && args[1] ? [args[1], '--help'] : args;
  if (word === '--version' || word === '-V') {
    terminal.print(manifest.version);
    return 0;
  }
  if (word === undefined || ['--help', '-h', 'help'].includes(word)) {
    terminal.print(mainHelp(commands));
    return word === undefined ? 2 : 0;
  }
  const command = commands.find(({ name, alias }) => word === name || word === alias);
  if (!command) {
    const names = [...commands.map(({ name }) => name), '--help', '--version'];
    throw new UsageError(`unknown command "${word}"`, { hint: didYouMean(word, names) ?? 'See sql-splitter --help.' });
  }
  const { operands, flags, wantsHelp, wantsVersion } = parseArguments(command, rest);
  if (!wantsHelp && !wantsVersion) return command.run(operands, flags, terminal);
  terminal.print(wantsHelp ? commandHelp(command) : manifest.version);
  return 0;
}

async function main(): Promise<void> {
  const terminal = await Terminal.open();
  const report = (error: unknown): number => {
    // The work is not done, but whoever was reading has all that they wanted, so there is nothing to say.
    if (errorCode(error) === 'EPIPE') return READER_GONE;
    terminal.error(error);
    return error instanceof UsageError ? 2 : 1;
  };
  const fail = (error: unknown): never => {
    const code = report(error);
    drainNow();
    process.exit(code);
  };
  process.on('uncaughtException', fail);
  const signals = endingSignals(terminal);
  if (needsRelaunch()) process.exit(await relaunch(signals).catch(fail));
  exitOn(signals, terminal);
  // If a job is left waiting for something that never comes, Node exits by itself, and that is no success.
  process.exitCode = 1;
  const code = await dispatch(process.argv.slice(2), terminal).catch(fail);
  await terminal.finish().catch(fail);
  process.exitCode = code;
}

void main();
