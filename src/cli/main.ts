import { errorCode, UsageError } from '../support/errors.js';
import { drainNow } from '../support/outlet.js';
import { commands } from './commands/index.js';
import { runCommandLine } from './parse.js';
import { needsRelaunch, relaunch } from './relaunch.js';
import { endingSignals, exitOn } from './signals.js';
import { Terminal } from './terminal.js';

const WRONG_USAGE = 2;
/** A shell reports this exit code for a program that SIGPIPE ended. */
const READER_GONE = 141;

async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  let exitCode: Promise<number> | undefined;
  const text = runCommandLine(commands, args, (command, { operands, flags }) => {
    exitCode = command.run(operands, flags, terminal);
  });
  if (exitCode) return exitCode;
  terminal.print(text);
  // An empty command line gets the help too, but it is wrong usage.
  return args.length === 0 ? WRONG_USAGE : 0;
}

async function main(): Promise<void> {
  const terminal = await Terminal.open();
  const report = (error: unknown): number => {
    // The work is not done, but whoever was reading has all that they wanted, so there is nothing to say.
    if (errorCode(error) === 'EPIPE') return READER_GONE;
    terminal.error(error);
    return error instanceof UsageError ? WRONG_USAGE : 1;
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
  const code = await run(process.argv.slice(2), terminal).catch(fail);
  await terminal.finish().catch(fail);
  process.exitCode = code;
}

void main();
