import { defineCommand } from '../command.js';

export const shells = ['bash', 'zsh', 'fish', 'powershell'] as const;
export type Shell = (typeof shells)[number];

export const completionsCommand = defineCommand({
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
    const [{ commands }, { completionScript }] = await Promise.all([
      import('./index.js'),
      import('../completions/index.js'),
    ]);
    terminal.print(completionScript(shell as Shell, commands));
    return 0;
  },
});
