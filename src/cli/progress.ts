import { isatty } from 'node:tty';
import { formatBytes } from '../support/format.js';
import type { Progress } from '../support/pace.js';
import { printable } from './table.js';

export interface ProgressDisplay {
  update(progress: Progress): void;
  stop(): void;
}

const LINE_INTERVAL_MS = 2000;

function formatDuration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 60) return `${whole}s`;
  return whole < 3600
    ? `${Math.floor(whole / 60)}m ${whole % 60}s`
    : `${Math.floor(whole / 3600)}h ${Math.floor((whole % 3600) / 60)}m`;
}

/** Puts each report into words, with the rate of the current pass. */
class ProgressFormatter {
  private started = performance.now();
  private lastBytes = 0;
  private pass = 1;

  describe({ bytesRead, totalBytes, table }: Progress): string {
    if (bytesRead < this.lastBytes) {
      this.started = performance.now();
      this.pass++;
    }
    this.lastBytes = bytesRead;
    const rate = bytesRead / Math.max((performance.now() - this.started) / 1000, 0.001);
    const amount = totalBytes
      ? `${Math.floor((100 * bytesRead) / totalBytes)}% of ${formatBytes(totalBytes)}`
      : formatBytes(bytesRead);
    const left = totalBytes && rate > 0 ? `${formatDuration(Math.max(totalBytes - bytesRead, 0) / rate)} left` : '';
    return [this.pass > 1 ? `pass ${this.pass}` : '', amount, `${formatBytes(rate)}/s`, left, printable(table ?? '')]
      .filter(Boolean)
      .join('  ');
  }
}

function createLineDisplay(print: (line: string) => void): ProgressDisplay {
  const formatter = new ProgressFormatter();
  let nextLine = performance.now() + LINE_INTERVAL_MS;
  let pendingLine = '';
  const show = (): void => {
    if (pendingLine) print(pendingLine);
    pendingLine = '';
    nextLine = performance.now() + LINE_INTERVAL_MS;
  };
  return {
    update(progress) {
      pendingLine = formatter.describe(progress);
      if (performance.now() >= nextLine) show();
    },
    stop: show,
  };
}

/** Shows a bar on a terminal, and a line every few seconds anywhere else. */
export async function startProgress(print: (line: string) => void): Promise<ProgressDisplay> {
  if (!isatty(2)) return createLineDisplay(print);
  const { default: library } = await import('cli-progress');
  const formatter = new ProgressFormatter();
  const options = {
    format: '{bar} {text}',
    barsize: 24,
    stream: process.stderr,
    clearOnComplete: true,
    gracefulExit: false,
    linewrap: true,
  };
  const bar = new library.SingleBar(options, library.Presets.shades_classic);
  bar.start(1000, 0, { text: '' });
  return {
    update(progress) {
      const text = formatter.describe(progress).slice(0, Math.max(10, process.stderr.columns - 40));
      bar.update(progress.totalBytes ? (1000 * progress.bytesRead) / progress.totalBytes : 0, { text });
    },
    stop: () => bar.stop(),
  };
}
