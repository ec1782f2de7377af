import { allFlags, type Command, commandNames, type Flag, flagSpellings, mainFlags } from '../command.js';
import { flagOffer, needsValue, type Offer, operandOffer } from './offers.js';

const ACTIONS = { files: '_files', folders: '_files -/', nothing: ' ' };

const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
const escapeSpec = (text: string): string => text.replace(/[\\[\]:]/g, '\\$&');
const action = (offer: Offer): string => (typeof offer === 'string' ? ACTIONS[offer] : `(${offer.join(' ')})`);

/** Returns one `_arguments` specification for each spelling: `(-o --output)--output=[Write here]:FILE:_files`. */
function flagSpecs([name, flag]: [string, Flag]): string[] {
  const spellings = flagSpellings(name, flag);
  const repeats = flag.type === 'list' || flag.type === 'repeated' ? '*' : `(${spellings.join(' ')})`;
  return spellings.map((spelling) => {
    const description = `[${escapeSpec(flag.describe)}]`;
    if (!needsValue(flag)) return quote(`${repeats}${spelling}${description}`);
    const joiner = spelling.startsWith('--') ? '=' : '+';
    return quote(
      `${repeats}${spelling}${joiner}${description}:${escapeSpec(flag.value ?? name)}:${action(flagOffer(flag))}`,
    );
  });
}

function commandCase(command: Command): string {
  const operands = command.operands.map(({ name, many }) =>
    quote(`${many ? '*' : ''}:${name}:${action(operandOffer(command))}`),
  );
  const specs = [...allFlags(command).flatMap(flagSpecs), ...operands];
  return `    ${commandNames(command).join('|')})\n      ${['_arguments -s -S', ...specs].join(' \\\n        ')} ;;`;
}

/** The script works both as a file in `$fpath` and when sourced. */
export function zshScript(commands: readonly Command[]): string {
  return `#compdef sql-splitter

_sql-splitter() {
  local -a subcommands=(
${commands.map(({ name, summary }) => `    ${quote(`${name}:${escapeSpec(summary)}`)}`).join('\n')}
  )
  if ((CURRENT == 2)); then
    _arguments \\
${Object.entries(mainFlags)
  .flatMap(flagSpecs)
  .map((spec) => `      ${spec} \\`)
  .join('\n')}
      ':command:{_describe command subcommands}'
    return
  fi

  shift words
  ((CURRENT--))
  case $words[1] in
    help) _describe command subcommands ;;
${commands.map(commandCase).join('\n')}
  esac
}

if [[ $funcstack[1] == _sql-splitter ]]; then
  _sql-splitter "$@"
else
  compdef _sql-splitter sql-splitter
fi`;
}
