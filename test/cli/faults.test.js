// Fails the nth call to the file system, for every n, in each command that writes.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename } from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/parse.ts';
import { Terminal } from '../../src/cli/terminal.ts';
import { merge } from '../../src/jobs/merge/index.ts';
import { split } from '../../src/jobs/split/index.ts';
import { DumpError, explained } from '../../src/support/errors.ts';
import { workspace } from '../support/cli.js';
import { contentsOf, dumpOf, recipes } from '../support/recipes.js';

const SEED = 20_240_611;
const CODES = ['EIO', 'ENOSPC', 'EDQUOT'];
const CALLS = ['readSync', 'writeSync', 'writeFileSync', 'renameSync', 'openSync', 'mkdirSync', 'chmodSync', 'fsync'];
const real = Object.fromEntries(CALLS.map((name) => [name, fs[name]]));

function restore() {
  Object.assign(fs, real);
  syncBuiltinESMExports();
}
afterEach(restore);

/** `fails` is asked before each call. A write that is let through may be a short one. */
function interfere(fails) {
  let state = SEED;
  const draw = (count) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % count;
  };
  for (const name of CALLS) {
    fs[name] = (...args) => {
      const code = CODES[draw(CODES.length)];
      if (fails(name, args)) {
        const error = Object.assign(new Error(`${code}: on purpose`), { code, syscall: name.replace('Sync', '') });
        if (name === 'fsync') return args[1](error);
        throw error;
      }
      const [descriptor, bytes, offset = 0] = args;
      if (name !== 'writeSync' || args.length > 3 || draw(3) > 0) return real[name](...args);
      return real.writeSync(descriptor, bytes, offset, Math.ceil((bytes.length - offset) / 2));
    };
  }
  syncBuiltinESMExports();
}

async function runHere({ command, args }, at, input, output) {
  const terminal = Object.assign(await Terminal.open(), { write() {} });
  const placed = args(input).map((arg) => (/^(parts|\w+\.sql)$/.test(arg) ? at(arg) : arg));
  const { operands, flags } = parseArguments(command, [...placed, '-o', at(output)]);
  return command.run(operands, flags, terminal);
}

const writers = recipes.filter(({ writes }) => writes);

describe.each(['replaces an output', 'makes a new one'])('a command that %s', (what) => {
  test.each(writers)(
    '$title finishes whole or leaves what was there',
    async (recipe) => {
      const at = workspace({ 'base.sql': dumpOf(1), 'old.sql': dumpOf(2, 'old'), 'new.sql': dumpOf(3, 'new') });
      const output = 'out/deep/result';
      await split({ input: at('old.sql'), output: at('parts') });
      fs.mkdirSync(at('out'));
      if (what === 'replaces an output') await runHere(recipe, at, 'old.sql', output);
      await split({ input: at('new.sql'), output: at('parts') });
      fs.cpSync(at('out'), at('saved'), { recursive: true });
      const reset = () => {
        fs.rmSync(at('out'), { recursive: true });
        fs.cpSync(at('saved'), at('out'), { recursive: true });
      };
      const before = contentsOf(at('out'));
      await runHere(recipe, at, 'new.sql', output);
      const whole = contentsOf(at('out'));
      expect(whole).not.toEqual(before);

      let failures = 0;
      for (let nth = 1, calls = 1; calls >= nth - 1; nth++) {
        reset();
        calls = 0;
        let failed;
        interfere((name) => {
          if (++calls === nth) failed = name;
          return calls === nth;
        });
        const outcome = await runHere(recipe, at, 'new.sql', output).catch(explained);
        restore();
        const place = `call ${nth}, ${failed}`;
        expect(contentsOf(at('out')), place).toEqual(outcome === 0 ? whole : before);
        if (outcome === 0) continue;
        failures++;
        expect(outcome, place).toBeInstanceOf(DumpError);
        expect(outcome.message, place).toMatch(/input\/output|disk/);
      }
      expect(failures).toBeGreaterThan(3);
    },
    120_000,
  );
});

test('files that cannot be moved back are kept, and the folder is not taken for whole', async () => {
  const at = workspace({ 'old.sql': dumpOf(2, 'old'), 'new.sql': dumpOf(3, 'new') });
  await split({ input: at('old.sql'), output: at('parts') });
  const notes = fs.readFileSync(at('parts/notes.sql'));
  let isBroken = false;
  interfere((name, [, to]) => {
    isBroken ||= name === 'renameSync' && basename(to) === 'new.sql';
    return isBroken && name === 'renameSync';
  });
  const error = await split({ input: at('new.sql'), output: at('parts') }).catch((thrown) => thrown);
  restore();
  expect(error.hint).toContain('.sql-splitter-replaced');
  expect(fs.readFileSync(at('parts/.sql-splitter-replaced/notes.sql'))).toEqual(notes);
  await expect(merge({ input: at('parts'), dryRun: true })).rejects.toThrow('may lack files');
  await expect(split({ input: at('new.sql'), output: at('parts') })).rejects.toThrow('may lack files');
});

test.each(writers)('$title syncs before it replaces, and only then', async (recipe) => {
  const at = workspace({ 'base.sql': dumpOf(1), 'new.sql': dumpOf(3) });
  await split({ input: at('new.sql'), output: at('parts') });
  const steps = async () => {
    const seen = [];
    const isOutside = (path) => !path.includes('.sql-splitter-tmp.');
    interfere(
      (name, [, to]) => void ((name === 'fsync' || (name === 'renameSync' && isOutside(to))) && seen.push(name)),
    );
    await runHere(recipe, at, 'new.sql', 'result').finally(restore);
    return seen.filter((name, index) => name !== seen[index - 1]);
  };
  expect(await steps()).toEqual(['renameSync']);
  expect(await steps()).toEqual(['fsync', 'renameSync']);
});
