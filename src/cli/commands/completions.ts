import { type Command, defineCommand } from '../command.js';
import { type Shell, shells } from '../completions/shells.js';

/** The list of commands includes this one, so it is passed as a function that is called when the command runs. */
export function createCompletionsCommand(listCommands: () => readonly Command[]): Command {
  return defineCommand({
    name: 'completions',
    summary: 'Print a completion script for bash, zsh, fish or PowerShell',
    description: 'Prints a script that lets the shell complete commands, flags and their values.',
    operands: [{ name: 'SHELL', describe: 'bash, zsh, fish or powershell', choices: shells }],
    flags: {},
    examples: [
      ['completions bash > ~/.local/share/bash-completion/completions/sql-splitter', 'For bash'],
      ['completions zsh > "$fpath[1]/_sql-splitter"', 'For zsh, with compinit'],
      ['completions fish > ~/.config/fish/completions/sql-splitter.fish', 'For fish'],
      ['completions powershell >> $PROFILE', 'For PowerShell'],
    ],
    async run([shell], _flags, terminal) {
      const { completionScript } = await import('../completions/index.js');
      terminal.print(completionScript(shell as Shell, listCommands()));
      return 0;
    },
  });
}
