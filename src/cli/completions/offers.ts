import type { Command, Flag } from '../command.js';

/** For a value, a shell offers paths, a list of words or nothing. */
export type Offer = 'files' | 'folders' | 'nothing' | readonly string[];

export function flagOffer(flag: Flag): Offer {
  if (flag.value === 'FILE') return 'files';
  if (flag.value === 'FOLDER') return 'folders';
  return flag.choices ?? flag.suggestions ?? 'nothing';
}

export function operandOffer({ operands }: Command): Offer {
  return operands[0]?.choices ?? 'files';
}

/** Returns whether the next word must be this flag's value. */
export function needsValue(flag: Flag): boolean {
  return flag.type !== 'boolean' && flag.implicitValue === undefined;
}
