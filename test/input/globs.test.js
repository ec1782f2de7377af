import { posix, win32 } from 'node:path';
import { expect, test } from 'vitest';
import { expandInputs, splitGlob } from '../../src/input/expand.ts';
import { workspace } from '../support/cli.js';

const isFolder = (path) => !path.includes('*');

test.each([
  ['C:\\Backups (old)\\*.sql', 'C:\\Backups (old)', '*.sql'],
  ['C:/Backups/**/*.sql', 'C:\\Backups', '**/*.sql'],
  ['..\\dumps\\*\\shop (1).sql', '..\\dumps', '*/shop \\(1\\).sql'],
  ['\\\\server\\share\\*.sql', '\\\\server\\share\\', '*.sql'],
  ['*.sql', '', '*.sql'],
])('on Windows, %s', (glob, base, pattern) => {
  expect(splitGlob(glob, isFolder, win32)).toEqual({ base, pattern });
});

test('elsewhere a backslash escapes, and a group keeps its parentheses', () => {
  expect(splitGlob('/a/\\[1\\]@(x|y)*.sql', isFolder, posix)).toEqual({ base: '/a', pattern: '\\[1\\]@(x|y)*.sql' });
});

test.each(['old (1)/*.sql', 'old*/a (2).sql', 'old (1)/{a*,b}.sql', '**/a (*).sql'])(
  '%s finds its file',
  async (glob) => {
    const at = workspace({ 'old (1)/a (2).sql': '' });
    expect((await expandInputs([at(glob)])).files).toEqual([at('old (1)/a (2).sql')]);
  },
);

test('a folder that exists is not taken for a pattern', async () => {
  const at = workspace({ '[2024]/a.sql': '', '2/b.sql': '' });
  expect((await expandInputs([at('[2024]/*.sql')])).files).toEqual([at('[2024]/a.sql')]);
});
