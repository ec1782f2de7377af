import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { downloadCorpus } from '../scripts/realworld/corpus.mjs';
import { workspace } from './support/cli.js';

test('the corpus is downloaded by commit, once', async () => {
  const requests = [];
  const server = createServer(({ url }, response) => {
    requests.push(url);
    response.writeHead(url.includes('gone') ? 404 : 200).end(url);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const base = `http://127.0.0.1:${server.address().port}`;
  const at = workspace();
  const entries = JSON.parse(readFileSync(new URL('../scripts/realworld/sources.json', import.meta.url), 'utf8'));

  await downloadCorpus(entries, at(), base);
  await downloadCorpus(entries, at(), base);
  expect(requests).toHaveLength(new Set(entries.flatMap(({ files }) => files)).size);
  for (const { files, source } of entries) {
    expect(decodeURIComponent(readFileSync(at(files[0]), 'utf8'))).toBe(
      `/${source.repo}/${source.commit}/${source.paths[0]}`,
    );
  }

  const gone = { files: ['gone.sql'], source: { repo: 'a/b', commit: 'c', paths: ['gone.sql'] } };
  await expect(downloadCorpus([gone], at(), base)).rejects.toThrow(/HTTP 404/);
  expect(existsSync(at('gone.sql'))).toBe(false);
});
