import { basename } from 'node:path';
import { environment, exitCodes, rules } from './rules.mjs';
import { importSource } from './source.mjs';

const { flagDescription, flagLabel, usageLine } = await importSource('src/cli/help.ts');

const code = (text) => `\`${text}\``;

/** Text from a definition is not Markdown. Its flags are set as code. */
function plain(text) {
  return text.replace(/(?<![\w-])--[a-z][a-z-]*|[\\*<[]|\b_/g, (found) =>
    found.length > 1 ? code(found) : `\\${found}`,
  );
}

function table(heading, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(heading), line(heading.map(() => '---')), ...rows.map(line)].join('\n');
}

const terms = (heading, rows) =>
  table(
    heading,
    rows.map(([term, text]) => [code(term), text]),
  );

function commandSection(command, schemas) {
  const operands = command.operands.map(({ name, describe }) => [name, plain(describe)]);
  const flags = Object.entries(command.flags).map(([name, flag]) => [
    flagLabel(name, flag),
    plain(flagDescription(flag)),
  ]);
  const examples = command.examples.map(([line, purpose]) => `# ${purpose}\nsql-splitter ${line}`);
  const links = schemas
    .filter((schema) => schema.command === command.name)
    .map(({ path, subject }) => `[${basename(path)}](../${path}) for ${plain(subject)}`);
  return [
    `## ${command.name}`,
    code(usageLine(command)),
    plain(command.description),
    terms(['Argument or flag', 'Meaning'], [...operands, ...flags]),
    `\`\`\`sh\n${examples.join('\n')}\n\`\`\``,
    ...(links.length > 0 ? [`JSON Schema: ${links.join('; ')}.`] : []),
  ];
}

export function referencePage(commands, schemas) {
  const overview = commands.map(({ name, alias, summary }) => [
    `[${name}](#${name})`,
    alias ? code(alias) : '',
    plain(summary),
  ]);
  const blocks = [
    '<!-- Written by scripts/generate.mjs from src/cli/commands. Edit those, and run make generate. -->',
    '# Command reference',
    table(['Command', 'Alias', 'Purpose'], overview),
    '`sql-splitter COMMAND --help` prints the same as each section below, and `sql-splitter --version` the version.',
    ...Object.entries(rules).flatMap(([title, texts]) => [`## ${title}`, texts.map((text) => `- ${text}`).join('\n')]),
    '## Exit codes',
    terms(['Code', 'Meaning'], exitCodes),
    '## Environment',
    terms(['Variable', 'Effect'], environment),
    ...commands.flatMap((command) => commandSection(command, schemas)),
  ];
  return `${blocks.join('\n\n')}\n`;
}
