import { environment, exitCodes, rules } from './rules.mjs';
import { importSource } from './source.mjs';

const { allFlags, mainFlags } = await importSource('src/cli/command.ts');
const { flagDescription, flagLabel, TAGLINE, usageLine } = await importSource('src/cli/help.ts');

/** roff would typeset these as other characters, and an example could then not be pasted. */
const ESCAPES = { '\\': '\\e', '-': '\\-', "'": '\\(aq', '"': '\\(dq', '`': '\\(ga', '~': '\\(ti', '^': '\\(ha' };

function roff(text) {
  return text
    .replace(/[\\\-'"`~^]/g, (character) => ESCAPES[character])
    .replace(
      /\P{ASCII}/gu,
      (character) => `\\[u${character.codePointAt(0).toString(16).toUpperCase().padStart(4, '0')}]`,
    )
    .replace(/^\./, '\\&.');
}

const bold = (text) => `\\fB${roff(text)}\\fR`;
const prose = (text) =>
  text
    .split('`')
    .map((part, index) => (index % 2 ? bold(part) : roff(part)))
    .join('');
const lowerFirst = (text) => text.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
const terms = (rows) => rows.flatMap(([term, text]) => ['.TP', bold(term), prose(text)]);
const options = (flags) => terms(flags.map(([name, flag]) => [flagLabel(name, flag), flagDescription(flag)]));
const links = (names) => [names.map((name) => `${bold(name)}(1)`).join(',\n')];
const pageName = (command) => `sql-splitter-${command.name}`;

function page(name, summary, sections) {
  const lines = [
    '.\\" Written by scripts/generate.mjs.',
    `.TH ${roff(name.toUpperCase())} 1 "" "sql\\-splitter" "User Commands"`,
    '.nh',
    '.ad l',
    '.SH NAME',
    `${roff(name)} \\- ${roff(lowerFirst(summary))}`,
    ...Object.entries(sections).flatMap(([title, body]) => [`.SH ${title.toUpperCase()}`, ...body]),
  ];
  return [`man/${name}.1`, `${lines.join('\n')}\n`];
}

function commandPage(command) {
  return page(pageName(command), command.summary, {
    Synopsis: [bold(usageLine(command)), ...(command.alias ? ['.PP', `Alias: ${bold(command.alias)}`] : [])],
    Description: [roff(command.description)],
    Arguments: terms(command.operands.map(({ name, describe }) => [name, describe])),
    Options: options(allFlags(command)),
    Examples: command.examples.flatMap(([line, purpose]) => ['.TP', roff(purpose), bold(`sql-splitter ${line}`)]),
    'Exit status': terms(exitCodes),
    'See also': [`${links(['sql-splitter'])}, for the rules of input and output`],
  });
}

function mainPage(commands) {
  const paragraphs = (texts) => [texts.map(prose).join('\n.PP\n')];
  return page('sql-splitter', TAGLINE, {
    Synopsis: [bold('sql-splitter COMMAND [arguments] [options]')],
    Description: ['Reads dumps of MySQL, MariaDB, PostgreSQL, SQLite, SQL Server and Oracle as a stream.'],
    Commands: terms(commands.map(({ name, alias, summary }) => [alias ? `${name}, ${alias}` : name, summary])),
    Options: options(Object.entries(mainFlags)),
    ...Object.fromEntries(Object.entries(rules).map(([title, texts]) => [title, paragraphs(texts)])),
    'Exit status': terms(exitCodes),
    Environment: terms(environment),
    'See also': links(commands.map(pageName)),
  });
}

/** Each page as `[path, text]`. */
export function manPages(commands) {
  return [mainPage(commands), ...commands.map(commandPage)];
}
