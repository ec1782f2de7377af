import { existsSync, writeFileSync } from 'node:fs';
import {
  createFormatter,
  createParser,
  createProgram,
  DEFAULT_CONFIG,
  LiteralType,
  SchemaGenerator,
  ts,
  UnionType,
} from 'ts-json-schema-generator';
import { importSource } from './source.mjs';

const DRAFT = 'http://json-schema.org/draft-07/schema#';
const TYPES_FILE = 'build/json-outputs.ts';

/** Every kind of document that a command's `--json` prints. */
function outputsOf({ name, result, otherResults = {}, fileSummary, operands }) {
  if (!result) return [];
  const outputs = [{ ...result, stem: name, subject: '--json' }];
  if (operands.some((operand) => operand.many))
    outputs.push({
      ...result,
      stem: `${name}-several`,
      subject: '--json with several files or a glob',
      several: true,
      fileSummary,
    });
  for (const [flag, other] of Object.entries(otherResults))
    outputs.push({ ...other, stem: `${name}-${flag}`, subject: `--${flag} --json` });
  return outputs.map((output) => ({ ...output, command: name }));
}

/** One module that names them all, so that the compiler starts once. */
function typesModule(outputs) {
  const declarations = outputs.flatMap(({ file, type, several, fileSummary }, index) => {
    const importOf = (name, path) => `import type * as ${name}${index} from '../${path.replace(/\.ts$/, '.js')}';`;
    const result = `module${index}.${type}${fileSummary ? ` & summary${index}.${fileSummary.type}` : ''}`;
    return [
      importOf('module', file),
      fileSummary ? importOf('summary', fileSummary.file) : '',
      `export type Output${index} = ${several ? `SeveralResults<${result}>` : result};`,
    ];
  });
  return ["import type { SeveralResults } from '../src/cli/several.js';", ...declarations].join('\n');
}

/** Asks the compiler for `keyof typeof x` and `(typeof x)[number]`: the generator can read only simple constants. */
function wordsParser(checker) {
  const membersOf = (node) => checker.getTypeFromTypeNode(node).types ?? [];
  return {
    supportsNode(node) {
      if (!ts.isTypeOperatorNode(node) && !ts.isIndexedAccessTypeNode(node)) return false;
      const members = node.pos < 0 || !node.getText().includes('typeof') ? [] : membersOf(node);
      return members.length > 0 && members.every((member) => member.isStringLiteral());
    },
    createType(node) {
      const words = membersOf(node).map(({ value }) => value);
      return new UnionType(words.sort().map((word) => new LiteralType(word)));
    },
  };
}

function createGenerator(path) {
  const config = {
    ...DEFAULT_CONFIG,
    path,
    tsconfig: 'tsconfig.json',
    skipTypeCheck: true,
    topRef: false,
    // Only recursive types get a name, so a schema does not change when a type is renamed.
    expose: 'none',
    // A later version may add fields.
    additionalProperties: true,
  };
  const program = createProgram(config);
  const parser = createParser(program, config, (parsers) =>
    parsers.addNodeParser(wordsParser(program.getTypeChecker())),
  );
  return new SchemaGenerator(program, parser, createFormatter(config), config);
}

function outputSchemas(commands) {
  const outputs = commands.flatMap(outputsOf);
  writeFileSync(TYPES_FILE, typesModule(outputs));
  const generator = createGenerator(TYPES_FILE);
  return outputs.map((output, index) => {
    try {
      return { ...output, schema: nameDefinitions(generator.createSchema(`Output${index}`)) };
    } catch (error) {
      // The generator's own error holds a syntax tree, which prints as thousands of lines.
      throw new Error(`no schema for ${output.type} of ${output.file}: ${error.message}`);
    }
  });
}

/** The generator names a recursive type after its place in the source, which any edit would move. */
function nameDefinitions({ definitions = {}, ...schema }) {
  const names = new Map(Object.keys(definitions).map((name, index) => [name, `nested${index + 1}`]));
  if (names.size === 0) return schema;
  const renamed = Object.fromEntries([...names].map(([name, stable]) => [stable, definitions[name]]));
  const relink = (key, value) =>
    key === '$ref' ? `#/definitions/${names.get(decodeURIComponent(value.replace('#/definitions/', '')))}` : value;
  return JSON.parse(JSON.stringify({ ...schema, definitions: renamed }, relink));
}

async function configSchemas(commands) {
  const schemas = [];
  for (const { name } of commands) {
    const file = `src/jobs/${name}/config.ts`;
    const { configSchema } = existsSync(file) ? await importSource(file) : {};
    if (configSchema)
      schemas.push({ command: name, stem: `${name}-config`, subject: '--config', schema: configSchema });
  }
  return schemas;
}

/** Each schema with its `path`, its `command` and the `subject` that it describes. */
export async function schemaFiles(commands) {
  return [...outputSchemas(commands), ...(await configSchemas(commands))].map(({ command, stem, subject, schema }) => ({
    command,
    subject,
    path: `schemas/${stem}.schema.json`,
    schema: { $schema: DRAFT, title: `sql-splitter ${command} ${subject}`, ...schema },
  }));
}
