import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { loadConfig } from '../../src/input/config.ts';

const folder = mkdtempSync(join(tmpdir(), 'config-'));
afterAll(() => rmSync(folder, { recursive: true }));

const rule = {
  type: 'object',
  additionalProperties: false,
  required: ['column'],
  properties: { column: { type: 'string' }, strategy: { enum: ['hash', 'mask'] } },
};
const schema = {
  type: 'object',
  additionalProperties: false,
  properties: { seed: { type: 'integer', minimum: 0 }, rules: { type: 'array', items: rule } },
};

function load(text) {
  const file = join(folder, 'c.yaml');
  writeFileSync(file, text);
  return loadConfig(file, schema);
}

test.each([
  ['seed: 1', { seed: 1 }],
  ['{\n\t"seed": 1\n}', { seed: 1 }],
  ['\uFEFFseed: 1\r\n', { seed: 1 }],
  ['# nothing\n', {}],
])('reads %j', async (text, value) => {
  expect((await load(text)).value).toEqual(value);
});

test.each([
  ['seed: 1\nrulez: []', 'line 2: rulez is not a known key', 'Did you mean rules?'],
  ['\nseed: many', 'line 2: seed must be a whole number', undefined],
  ['seed: -1', 'line 1: seed must be >= 0', undefined],
  ['rules:\n- column: a\n- strategy: hash', 'line 3: rules[1].column is missing', undefined],
  ['rules:\n- column: a\n  strategy: hush', 'line 3: rules[0].strategy cannot be "hush"', 'Did you mean hash?'],
  ['seed: 1\nseed: 2', 'line 2: this is neither YAML nor JSON', undefined],
  ['- 1', 'line 1: the config must be a set of keys', undefined],
  ['rules:\n- column: *.email', '.email', 'Put a value that starts with * in quotes.'],
])('refuses %j', async (text, message, hint) => {
  await expect(load(text)).rejects.toMatchObject({ message: expect.stringContaining(message), hint });
});

test('checks an object as it checks a file', async () => {
  await expect(loadConfig({ sed: 1 }, schema)).rejects.toThrow('config: sed is not a known key');
});
