import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import type { Entry, Options, ZipFile } from 'yauzl';
import { DumpError } from '../support/errors.js';
import { requirePackage } from '../support/packages.js';
import { damagedStream } from './decompress.js';

const JUNK = /(^|\/)(__MACOSX\/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)|\/$/i;
const SQL_NAME = /\.(sql|dump|ddl|psql|pgsql|mysql|cql)(\.(gz|zst|bz2|xz))?$/i;

export interface ZipMember {
  name: string;
  size: number;
  /** Checked against the member's CRC. */
  chunks(): AsyncGenerator<Buffer>;
}

export interface Zip {
  /** The files, without folders and the litter of desktop systems. */
  members: ZipMember[];
  close(): void;
}

async function* memberChunks(zip: ZipFile, entry: Entry, name: string): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new DumpError(`${name} is encrypted`, { hint: 'Unpack it with its password first.' });
  try {
    const stream = await promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry);
    let checksum = 0;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('wrong checksum');
  } catch (error) {
    throw damagedStream(name, 'zip', error);
  }
}

export async function openZip(path: string, name: string): Promise<Zip> {
  const open = promisify<string, Options, ZipFile>(requirePackage<typeof import('yauzl')>('yauzl').open);
  try {
    const zip = await open(path, { autoClose: false });
    const entries: Entry[] = [];
    zip.on('entry', (entry: Entry) => entries.push(entry));
    await new Promise((resolve, reject) => zip.on('end', resolve).on('error', reject));
    const members = entries
      .filter((entry) => !JUNK.test(entry.fileName))
      .map((entry) => ({
        name: entry.fileName,
        size: entry.uncompressedSize,
        chunks: () => memberChunks(zip, entry, name),
      }));
    return { members, close: () => zip.close() };
  } catch (error) {
    if (!(error instanceof Error) || !/end of central directory/i.test(error.message))
      throw damagedStream(name, 'zip', error);
    throw new DumpError(`${name} is cut short: the zip's table of contents is missing`, {
      hint: 'Copy or download it again. `funzip FILE | sql-splitter split - --salvage` keeps what is there.',
      code: 'TRUNCATED',
    });
  }
}

/** The one SQL file of a zip. */
export function soleSqlMember({ members }: Zip, name: string): ZipMember {
  const named = members.filter((member) => SQL_NAME.test(member.name));
  const candidates = named.length > 0 ? named : members;
  if (candidates.length === 1) return candidates[0]!;
  const list = candidates.slice(0, 20).map((member) => member.name);
  const holds = named.length > 1 ? `${named.length} SQL files` : 'no file named *.sql';
  throw new DumpError(`${name} holds ${holds}${list.length > 0 ? `: ${list.join(', ')}` : ''}`, {
    hint: 'Pick one: unzip -p FILE NAME | sql-splitter COMMAND -',
  });
}
