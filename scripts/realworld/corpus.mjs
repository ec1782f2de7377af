import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const CACHE = '.cache/corpus';

async function download(url, path) {
  const response = await fetch(url).catch((error) => {
    throw new Error(`cannot download ${url}: ${error.cause?.message ?? error.message}`);
  });
  if (!response.ok) throw new Error(`cannot download ${url}: HTTP ${response.status}`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.part`, Buffer.from(await response.arrayBuffer()));
  renameSync(`${path}.part`, path);
}

/** Fetches each entry's files by commit, unless they are in `folder` already. */
export async function downloadCorpus(entries, folder, baseUrl) {
  for (const { files, source } of entries) {
    for (const [index, file] of files.entries()) {
      const path = source.paths[index].split('/').map(encodeURIComponent).join('/');
      if (!existsSync(join(folder, file)))
        await download(`${baseUrl}/${source.repo}/${source.commit}/${path}`, join(folder, file));
    }
  }
}

/** The corpus's entries, each with the `path` of its dump. Entries of several files are joined in `scratch`. */
export async function openCorpus(scratch) {
  let folder = process.env.CORPUS || '../shared/corpus';
  const isPresent = existsSync(join(folder, 'manifest.json'));
  const entries = JSON.parse(
    readFileSync(isPresent ? join(folder, 'manifest.json') : new URL('sources.json', import.meta.url), 'utf8'),
  );
  if (!isPresent) {
    console.log(`No corpus in ${folder}; downloading it into ${CACHE}`);
    folder = CACHE;
    await downloadCorpus(entries, folder, process.env.CORPUS_URL || 'https://raw.githubusercontent.com');
  }
  return entries.map((entry) => {
    const paths = entry.files.map((file) => join(folder, file));
    if (paths.length === 1) return { ...entry, path: paths[0] };
    const path = join(scratch, `${entry.name}.sql`);
    writeFileSync(path, Buffer.concat(paths.map((each) => readFileSync(each))));
    return { ...entry, path };
  });
}
