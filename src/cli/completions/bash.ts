import { allFlags, type Command, commandNames, flagSpellings, mainFlags } from '../command.js';
import { flagOffer, needsValue, type Offer, operandOffer } from './offers.js';

function assign(offer: Offer): string {
  return typeof offer === 'string' ? `offer=${offer}` : `words='${offer.join(' ')}'`;
}

function commandCase(command: Command): string {
  const flags = allFlags(command);
  const values = flags
    .filter(([, flag]) => needsValue(flag))
    .map(([name, flag]) => `        ${flagSpellings(name, flag).join('|')}) ${assign(flagOffer(flag))} ;;`);
  return [
    `    ${commandNames(command).join('|')})`,
    '      case $previous in',
    ...values,
    `        *) ${assign(operandOffer(command))} flags='${flags.map(([name]) => `--${name}`).join(' ')}' ;;`,
    '      esac ;;',
  ].join('\n');
}

/** The script needs neither the bash-completion package nor a bash newer than macOS's 3.2. */
export function bashScript(commands: readonly Command[]): string {
  const names = commands.map(({ name }) => name).join(' ');
  const flags = Object.keys(mainFlags).map((name) => `--${name}`);
  return `# bash completion for sql-splitter

_sql_splitter() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} command=\${COMP_WORDS[1]}
  local offer=nothing words='' flags='' IFS=$' \\t\\n'
  # bash cuts --flag=value into three words.
  if [[ $current == = ]]; then
    current=''
  elif [[ $previous == = ]]; then
    previous=\${COMP_WORDS[COMP_CWORD-2]}
  fi
  ((COMP_CWORD == 1)) && command=help flags='${flags.join(' ')}'

  case $command in
    help) words='${names}' ;;
${commands.map(commandCase).join('\n')}
  esac

  [[ $current == -* && -n $flags ]] && offer=nothing words=$flags
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  # Paths are left to bash, which knows how to quote them.
  case $offer in
    folders) compopt +o default -o dirnames 2>/dev/null ;;
    nothing) compopt +o default 2>/dev/null ;;
  esac
  return 0
}

complete -o default -F _sql_splitter sql-splitter`;
}
