import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { KeyMap } from '../../src/keys/map.js';
import { Pages } from '../../src/keys/pages.js';
import { KeyStore } from '../../src/keys/store.js';

const anyKey = fc.oneof(
  fc.integer({ min: -300, max: 3000 }),
  fc.integer({ min: -(10 ** 15) + 1, max: 10 ** 15 - 1 }),
  fc.string({ maxLength: 3 }),
  fc.nat(9000).map((length) => '\xff'.repeat(length)),
);

describe.each([
  ['in memory', 64 << 20, false],
  ['on disk', 1, true],
])('%s', (_, keyMemory, spills) => {
  test('a map, a set and a list agree with their plain kin', () => {
    const keys = fc.sample(anyKey, { seed: 1, numRuns: 6000 });
    const store = new KeyStore({ keyMemory });
    const [map, set, list, plain] = [store.map(2), store.set(), store.list(), new Map()];
    keys.forEach((key, index) => {
      expect(map.get(key, 1)).toBe(plain.get(key));
      expect(set.add(key)).toBe(!plain.has(key));
      map.set(key, index, 1);
      plain.set(key, index);
      list.push(key);
    });
    expect([...plain.keys()].map((key) => map.get(key, 1))).toEqual([...plain.values()]);
    expect([map.size, set.size, store.hasSpilled]).toEqual([plain.size, plain.size, spills]);
    const next = list.reader();
    expect([...keys.map(() => next()), next()]).toEqual([...keys, undefined]);
    store.close();
  });
});

test('keys with the same hash stay apart', () => {
  const pages = new Pages(1);
  const map = new KeyMap(pages, 1, () => 7);
  const keys = Array.from({ length: 100 }, (_, index) => (index % 2 ? `k${index}` : index * 1e9));
  for (const [index, key] of keys.entries()) map.set(key, index);
  expect(keys.map((key) => map.get(key))).toEqual([...keys.keys()]);
  expect([map.has('k98'), map.has(99e9)]).toEqual([false, false]);
  pages.close();
});

test('a million integers in a row take a bit each', () => {
  const store = new KeyStore({ keyMemory: 140_000 });
  const set = store.set();
  for (let key = 1; key <= 1e6; key++) set.add(key);
  expect([set.size, set.has(1e6), set.has(0), store.hasSpilled]).toEqual([1e6, true, false, false]);
});
