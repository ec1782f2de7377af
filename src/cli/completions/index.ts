import type { Command } from '../command.js';
import { bashScript } from './bash.js';
import { fishScript } from './fish.js';
import { powershellScript } from './powershell.js';
import type { Shell } from './shells.js';
import { zshScript } from './zsh.js';

const writers = { bash: bashScript, zsh: zshScript, fish: fishScript, powershell: powershellScript };

/** Returns the script's text, without a final line break. */
export function completionScript(shell: Shell, commands: readonly Command[]): string {
  return writers[shell](commands);
}
