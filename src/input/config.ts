import { readFile } from 'node:fs/promises';
import type { ErrorObject, SchemaObject } from 'ajv';
import { DumpError, errorMessage, fileError } from '../support/errors.js';
import { waitOnPeer } from '../support/peers.js';
import { didYouMean } from '../support/suggest.js';

/** The path to a value in a config: `['rules', 2, 'column']`. */
export type KeyPath = (string | number)[];

type LineOf = (path: KeyPath) => number | undefined;

/** A config that fits its schema, and still knows where each key stands. */
export class Config<T> {
  constructor(
    readonly value: T,
    private readonly name: string,
    private readonly lineOf: LineOf = () => undefined,
  ) {}

  /** Makes an error about one key: `sample.yaml, line 4: tables.user names no table`. */
  error(path: KeyPath, problem: string, hint?: string): DumpError {
    const line = this.lineOf(path);
    return configError(this.name, line, `${keyName(path)} ${problem}`, hint);
  }
}

/** Reads a YAML or JSON file, or takes its content as an object, and checks it against a JSON Schema. */
export async function loadConfig<T>(source: string | object, schema: SchemaObject): Promise<Config<T>> {
  const config = typeof source === 'string' ? await parseFile(source) : new Config<unknown>(source, 'config');
  const { Ajv } = await import('ajv');
  const validate = new Ajv({ verbose: true, strict: false, validateSchema: false }).compile(schema);
  if (!validate(config.value)) throw explain(validate.errors![0]!, config);
  return config as Config<T>;
}

function configError(name: string, line: number | undefined, problem: string, hint?: string): DumpError {
  const place = line === undefined ? name : `${name}, line ${line}`;
  return new DumpError(`${place}: ${problem}`, { line, hint, code: 'CONFIG' });
}

function keyName(path: KeyPath): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
  return steps.join('').replace(/^\./, '') || 'the config';
}

async function parseFile(file: string): Promise<Config<unknown>> {
  // The file may be a pipe, whose writer can keep the read waiting.
  const text = await waitOnPeer(readFile(file, 'utf8')).catch((error) => {
    throw fileError('read', file, error);
  });
  const { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' });
  const [fault] = document.errors;
  if (fault) {
    const line = lineCounter.linePos(fault.pos[0]).line;
    throw configError(file, line, `this is neither YAML nor JSON (${fault.message})`);
  }

  // A missing key is reported at the nearest key above it.
  const lineOf: LineOf = (path) => {
    let node: unknown = document.contents;
    let marker = node;
    for (const step of path) {
      const pair = isMap(node) && node.items.find(({ key }) => isScalar(key) && String(key.value) === step);
      node = pair ? pair.value : isSeq(node) && node.items[Number(step)];
      marker = (pair ? pair.key : node) || marker;
    }
    return isNode(marker) && marker.range ? lineCounter.linePos(marker.range[0]).line : undefined;
  };

  try {
    return new Config(document.toJS() ?? {}, file, lineOf);
  } catch (error) {
    const hint = 'Put a value that starts with * in quotes.';
    throw configError(file, undefined, errorMessage(error), hint);
  }
}

/** Turns a JSON pointer into a path, with numbers where it steps into a list. */
function pathOf(pointer: string, root: unknown): KeyPath {
  const path: KeyPath = [];
  let value = root;
  for (const part of pointer.split('/').slice(1)) {
    const key = part.replaceAll('~1', '/').replaceAll('~0', '~');
    path.push(Array.isArray(value) ? Number(key) : key);
    value = (value as Record<string, unknown>)[key];
  }
  return path;
}

const typeWords: Record<string, string> = {
  object: 'a set of keys',
  array: 'a list',
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  null: 'empty',
};

function choiceHint(word: string, choices: string[]): string {
  return didYouMean(word, choices) ?? `Choose from: ${choices.join(', ')}.`;
}

function explain(fault: ErrorObject, config: Config<unknown>): DumpError {
  const path = pathOf(fault.instancePath, config.value);
  const { params } = fault;
  switch (fault.keyword) {
    case 'additionalProperties': {
      const known = Object.keys(fault.parentSchema?.properties ?? {});
      const key: string = params.additionalProperty;
      return config.error([...path, key], 'is not a known key', choiceHint(key, known));
    }
    case 'required':
      return config.error([...path, params.missingProperty], 'is missing');
    case 'enum': {
      const choices = (params.allowedValues as unknown[]).map(String);
      return config.error(path, `cannot be ${JSON.stringify(fault.data)}`, choiceHint(String(fault.data), choices));
    }
    case 'type': {
      const types = [params.type].flat().map((type: string) => typeWords[type] ?? type);
      return config.error(path, `must be ${types.join(' or ')}`);
    }
    default:
      return config.error(path, fault.message ?? 'is not valid');
  }
}
