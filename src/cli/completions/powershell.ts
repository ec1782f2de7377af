import { allFlags, type Command, commandNames, flagSpellings, mainFlags } from '../command.js';
import { flagOffer, needsValue, type Offer, operandOffer } from './offers.js';

const list = (words: readonly string[]): string => `@(${words.map((word) => `'${word}'`).join(', ')})`;
/** With no words to offer, PowerShell offers paths. */
const wordsOf = (offer: Offer): string => list(typeof offer === 'string' ? [] : offer);

function commandCase(command: Command): string {
  const flags = allFlags(command);
  const values = flags
    .filter(([, flag]) => needsValue(flag))
    .map(([name, flag]) => `if ($previous -cin ${list(flagSpellings(name, flag))}) { ${wordsOf(flagOffer(flag))} }`);
  const branches = [...values, `if ($current -like '-*') { ${list(flags.map(([name]) => `--${name}`))} }`];
  return [
    `    { $_ -cin ${list(commandNames(command))} } {`,
    `      ${branches.join('\n      else')}`,
    `      else { ${wordsOf(operandOffer(command))} }`,
    '    }',
  ].join('\n');
}

export function powershellScript(commands: readonly Command[]): string {
  const first = [...commands.map(({ name }) => name), ...Object.keys(mainFlags).map((name) => `--${name}`)];
  return `# PowerShell completion for sql-splitter

Register-ArgumentCompleter -Native -CommandName sql-splitter -ScriptBlock {
  param($current, $line, $cursor)
  $before = @($line.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
  $previous = $before[-1]
  $command = if ($before.Count -gt 1) { $before[1] } else { 'help' }
  $words = switch ($command) {
    'help' { ${list(first)} }
${commands.map(commandCase).join('\n')}
  }
  $words | Where-Object { $_ -and $_.StartsWith($current) }
}`;
}
