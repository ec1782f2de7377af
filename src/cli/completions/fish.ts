import { allFlags, type Command, commandNames, type Flag, mainFlags } from '../command.js';
import { flagOffer, needsValue, type Offer, operandOffer } from './offers.js';

const ACTIONS = { files: '-F', folders: "-f -a '(__fish_complete_directories (commandline -ct))'", nothing: '-f' };

const quote = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`;
const action = (offer: Offer): string =>
  typeof offer === 'string' ? ACTIONS[offer] : `-f -a ${quote(offer.join(' '))}`;
const when = (condition: string): string => `complete -c sql-splitter -n ${quote(condition)}`;

function flagRule([name, flag]: [string, Flag]): string {
  const short = [flag.short, flag.otherShort].map((letter) => (letter ? ` -s ${letter}` : '')).join('');
  const value = needsValue(flag) ? ` -r ${action(flagOffer(flag))}` : '';
  return `-l ${name}${short}${value} -d ${quote(flag.describe)}`;
}

function commandRules(command: Command): string {
  const start = when(`__sql_splitter_runs ${commandNames(command).join(' ')}`);
  const offer = operandOffer(command);
  // Files are what fish offers anyway, and -F here would force them on every flag's value too.
  const operands = offer === 'files' ? [] : [action(offer)];
  return [...operands, ...allFlags(command).map(flagRule)].map((rule) => `${start} ${rule}`).join('\n');
}

export function fishScript(commands: readonly Command[]): string {
  const atCommand = when('__fish_use_subcommand; or __sql_splitter_runs help');
  return `# fish completion for sql-splitter

function __sql_splitter_runs
    set -l words (commandline -opc)
    set -q words[2]; and contains -- $words[2] $argv
end

${Object.entries(mainFlags)
  .map((entry) => `${when('__fish_use_subcommand')} ${flagRule(entry)}`)
  .join('\n')}
${commands.map(({ name, summary }) => `${atCommand} -f -a ${name} -d ${quote(summary)}`).join('\n')}

${commands.map(commandRules).join('\n\n')}`;
}
