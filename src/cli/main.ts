import manifest from '../../package.json' with { type: 'json' };
import { errorCode, UsageError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { commands } from './commands/index.js';
import { commandHelp, mainHelp } from './help.js';
import { parseArguments } from './parse.js';
import { Terminal } from './terminal.js';

const INTERRUPTED = 130;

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
  const { operands, flags, wantsHelp } = parseArguments(command, rest);
  if (!wantsHelp) return command.run(operands, flags, terminal);
  terminal.print(commandHelp(command));
  return 0;
}

async function main(): Promise<void> {
  const terminal = await Terminal.open();
  const fail = (error: unknown): never => {
    // Whoever was reading has all that they wanted.
    if (errorCode(error) === 'EPIPE') process.exit(0);
    terminal.error(error);
    process.exit(error instanceof UsageError ? 2 : 1);
  };
  process.on('uncaughtException', fail);
  // Staged files are removed by exit handlers.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      terminal.stopProgress();
      process.exit(INTERRUPTED);
    });
  }
  process.exitCode = await dispatch(process.argv.slice(2), terminal).catch(fail);
  terminal.stopProgress();
}

void main();
