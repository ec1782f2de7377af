import { onceNotWaiting } from '../support/peers.js';
import type { Terminal } from './terminal.js';

const INTERRUPTED = 130;
/** How long a write to a pipe is given to end. */
const GRACE_MS = 200;

/**
 * The signals that end a run. Node forgets that `nohup` had it ignore a hang-up, so that is told by what else `nohup`
 * does: it leaves the process no terminal.
 */
export function endingSignals(terminal: Terminal): NodeJS.Signals[] {
  if (terminal.isAttached) return ['SIGINT', 'SIGTERM', 'SIGHUP'];
  process.on('SIGHUP', () => {});
  return ['SIGINT', 'SIGTERM'];
}

/** Exits on any of the signals. Exit handlers then remove what is staged. */
export function exitOn(signals: readonly NodeJS.Signals[], terminal: Terminal): void {
  const exit = (): never => process.exit(INTERRUPTED);
  // Only a signal ends a thread that waits on a pipe. A shell reports this one as the same exit code.
  const exitBySignal = (): never => {
    process.on('exit', () => process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT'));
    return exit();
  };
  for (const signal of signals) {
    process.on(signal, () => {
      terminal.stopProgress();
      onceNotWaiting(exit);
      setTimeout(exitBySignal, GRACE_MS);
    });
  }
}
