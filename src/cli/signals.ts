import { onceNotWaiting } from '../support/peers.js';
import type { Terminal } from './terminal.js';

const INTERRUPTED = 130;
/** A write to a pipe is given this long to end. */
const GRACE_MS = 200;

/**
 * Returns the signals that end a run. Node forgets that `nohup` told it to ignore SIGHUP. `nohup` also leaves the
 * process without a terminal, so SIGHUP is ignored whenever there is none.
 */
export function endingSignals(terminal: Terminal): NodeJS.Signals[] {
  if (terminal.isAttached) return ['SIGINT', 'SIGTERM', 'SIGHUP'];
  process.on('SIGHUP', () => {});
  return ['SIGINT', 'SIGTERM'];
}

/** Exits on any of the signals. Exit handlers then remove what is staged. */
export function exitOn(signals: readonly NodeJS.Signals[], terminal: Terminal): void {
  const exit = (): never => process.exit(INTERRUPTED);
  // Only a signal ends a thread that waits on a pipe. A shell reports SIGINT as exit code 130 too.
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
