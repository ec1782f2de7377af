import { statSync } from 'node:fs';
import { withFileError } from '../../support/errors.js';

export interface FileVersion {
  /** A text that differs after any write to the file, even one that sets its modification time back. */
  text: string;
  /** The file changed so lately that another write could still get the same times. */
  isRecent: boolean;
}

/** This is longer than a tick of the coarsest file system clock, which is FAT's. */
const CLOCK_STEP_MS = 3000;

/** Returns undefined for a pipe or a device. */
export function fileVersionOf(path: string): FileVersion | undefined {
  const stats = withFileError('read', path, () => statSync(path, { bigint: true }));
  if (!stats.isFile()) return undefined;
  const { dev, ino, size, mtimeNs, ctimeNs, ctimeMs } = stats;
  return { text: [dev, ino, size, mtimeNs, ctimeNs].join(' '), isRecent: Date.now() - Number(ctimeMs) < CLOCK_STEP_MS };
}
