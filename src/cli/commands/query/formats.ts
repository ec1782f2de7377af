export const formatNames = ['table', 'json', 'jsonl', 'csv', 'tsv'] as const;
export type Format = (typeof formatNames)[number];

/** Returns the format that a file's name asks for, as in `out.csv` or `out.jsonl.gz`. */
export function formatOfName(path = ''): Format | undefined {
  const extension = /\.(\w+)$/.exec(path.toLowerCase().replace(/(\.(gz|zst|bz2|xz|zip|tgz|tar))+$/, ''))?.[1];
  return extension === 'ndjson' ? 'jsonl' : formatNames.find((name) => name === extension);
}
