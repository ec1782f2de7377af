import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { withFileError } from '../../../support/errors.js';

export const HISTORY_SIZE = 1000;

function historyPath(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_STATE_HOME || LOCALAPPDATA || join(homedir(), '.local', 'state'), 'sql-splitter', 'query_history');
}

/** Returns the newest line first, as readline keeps its history. */
export function readHistory(): string[] {
  try {
    return readFileSync(historyPath(), 'utf8').split('\n').filter(Boolean).reverse();
  } catch {
    return [];
  }
}

/** Reads the file again, to keep what other prompts have added. Queries hold data, so the file is private. */
export function addToHistory(line: string): void {
  const path = historyPath();
  const lines = [line, ...readHistory().filter((other) => other !== line)].slice(0, HISTORY_SIZE);
  withFileError('save the history in', path, () => {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(path, `${lines.reverse().join('\n')}\n`, { mode: 0o600 });
  });
}
