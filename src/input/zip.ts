import { createReadStream } from 'node:fs';
import { promisify } from 'node:util';
import { crc32, createInflateRaw } from 'node:zlib';
import type { Entry, Options, ZipFile } from 'yauzl';
import { decodeText } from '../sql/encoding.js';
import { DumpError } from '../support/errors.js';
import { requirePackage } from '../support/packages.js';
import { damagedStream, decompress } from './decompress.js';
import { inflate64 } from './deflate64.js';
import { containerOf, looksLikeDump } from './formats.js';
import { pump } from './pump.js';
import { Source } from './source.js';

const STORED = 0;
const DEFLATED = 8;
const DEFLATED_64 = 9;
const READABLE = [STORED, DEFLATED, DEFLATED_64];
const SAMPLE_BYTES = 16 * 1024;
const PICK_ONE = 'Pick one: unzip -p FILE NAME | sql-splitter COMMAND -';
const JUNK = /(^|\/)(__MACOSX\/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)|\/$/i;
const SQL_NAME = /\.(sql|dump|ddl|psql|pgsql|mysql|cql)(\.(gz|zst|bz2|xz))?$/i;

export interface ZipMember {
  name: string;
  size: number;
  /** Yields the member's bytes, and checks them against its CRC. */
  chunks(): AsyncGenerator<Buffer>;
}

export interface Zip {
  /** The files, without folders and the litter of desktop systems. */
  members: ZipMember[];
  close(): void;
}

const METHODS: Record<number, string> = { 12: 'bzip2', 14: 'LZMA', 93: 'zstd', 95: 'xz' };

/** yauzl's own decoding refuses absolute names, which do no harm here, since no name chooses a path. */
function memberName(bytes: Buffer): string {
  return decodeText(bytes, undefined).replaceAll('\\', '/');
}

async function* memberChunks(zip: ZipFile, entry: Entry, name: string): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new DumpError(`${name} is encrypted`, { hint: 'Unpack it with its password first.' });
  const method = entry.compressionMethod;
  if (!READABLE.includes(method)) {
    throw new DumpError(
      `${name} is a zip packed with ${METHODS[method] ?? `method ${method}`}, which is not supported`,
      {
        hint: 'Unpack it with unzip or 7z: unzip -p FILE | sql-splitter COMMAND -',
      },
    );
  }
  try {
    const stream = await new Promise<AsyncIterable<Buffer>>((resolve, reject) => {
      const options = method === DEFLATED_64 ? { decodeFileData: false } : {};
      zip.openReadStream(entry, options, (error, opened) => (error ? reject(error) : resolve(opened)));
    });
    let checksum = 0;
    for await (const chunk of method === DEFLATED_64 ? inflate64(stream) : stream) {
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
    const zip = await open(path, { autoClose: false, decodeStrings: false });
    const entries: Entry[] = [];
    zip.on('entry', (entry: Entry) => entries.push(entry));
    await new Promise((resolve, reject) => zip.on('end', resolve).on('error', reject));
    const members = entries
      .map((entry) => ({
        name: memberName(entry.fileNameRaw),
        size: entry.uncompressedSize,
        chunks: () => memberChunks(zip, entry, name),
      }))
      .filter((member) => !JUNK.test(member.name));
    return { members, close: () => zip.close() };
  } catch (error) {
    if (!(error instanceof Error) || !/end of central directory/i.test(error.message))
      throw damagedStream(name, 'zip', error);
    throw new DumpError(`${name} is cut short: the zip's table of contents is missing`, {
      hint: 'Copy or download it again. `split --salvage` keeps every complete row of a dump in it.',
      code: 'TRUNCATED',
    });
  }
}

/** Finds the first SQL file among the headers near the start of a zip. */
function firstSqlHeader(start: Buffer): { method: number; from: number; size: number } | undefined {
  const signature = 'PK\x03\x04';
  for (let at = 0; at >= 0 && at + 30 <= start.length; at = start.indexOf(signature, at + 1)) {
    const nameEnd = at + 30 + start.readUInt16LE(at + 26);
    const name = memberName(start.subarray(at + 30, nameEnd));
    const isEncrypted = start[at + 6]! & 1;
    const method = start.readUInt16LE(at + 8);
    if (!SQL_NAME.test(name) || JUNK.test(name) || isEncrypted || !READABLE.includes(method)) continue;
    return { method, from: nameEnd + start.readUInt16LE(at + 28), size: start.readUInt32LE(at + 18) };
  }
  return undefined;
}

/** Yields what is left of the SQL file in a zip that has lost its end. It always ends by throwing `cut`. */
async function* remains(path: string, name: string, cut: DumpError): AsyncGenerator<Buffer> {
  const start = Source.ofChunks(createReadStream(path));
  const header = firstSqlHeader(await start.peek(4 << 20).finally(() => start.close()));
  if (!header) throw cut;
  const { method, from, size } = header;
  // A zip that was written to a pipe, or in Zip64, has no size here.
  const end = size > 0 && size < 0xffffffff ? from + size - 1 : undefined;
  const packed = createReadStream(path, { start: from, end });
  const inflater = createInflateRaw();
  try {
    if (method === DEFLATED_64) yield* inflate64(packed);
    else yield* method === STORED ? packed : pump(packed, inflater, inflater);
  } catch (error) {
    // The Deflate64 decoder has one error for all faults.
    if (method !== DEFLATED_64) throw damagedStream(name, 'zip', error);
  }
  throw cut;
}

/** Returns the bytes of a zip's one SQL file. */
export async function openZippedDump(path: string, name: string): Promise<{ source: Source; size?: number }> {
  let zip: Zip | undefined;
  try {
    zip = await openZip(path, name);
    const member = soleSqlMember(zip, name);
    await refuseIfLargerDump(member, zip, name);
    return { source: Source.ofChunks(member.chunks(), zip.close), size: member.size };
  } catch (error) {
    zip?.close();
    if (!(error instanceof DumpError) || error.code !== 'TRUNCATED') throw error;
    return { source: Source.ofChunks(remains(path, name, error)) };
  }
}

async function holdsDump(member: ZipMember, name: string): Promise<boolean> {
  const packed = Source.ofChunks(member.chunks());
  try {
    const format = containerOf(await packed.peek(SAMPLE_BYTES));
    const source = format && format !== 'zip' ? Source.ofChunks(decompress(format, packed, name)) : packed;
    return looksLikeDump(await source.peek(SAMPLE_BYTES).finally(() => source.close()));
  } catch {
    // The member cannot be read, so only its name can tell whether it is a dump.
    return /\.sql\b|dump|\.bak$/i.test(member.name);
  } finally {
    packed.close();
  }
}

/**
 * Throws if a larger member looks like a dump too, since the file named as SQL may be only a small script beside it.
 */
async function refuseIfLargerDump(chosen: ZipMember, { members }: Zip, name: string): Promise<void> {
  for (const member of members.filter(({ size }) => size > chosen.size)) {
    if (!(await holdsDump(member, name))) continue;
    throw new DumpError(`${name} holds ${chosen.name}, and the larger ${member.name}, which looks like a dump too`, {
      hint: PICK_ONE,
    });
  }
}

function soleSqlMember({ members }: Zip, name: string): ZipMember {
  const named = members.filter((member) => SQL_NAME.test(member.name));
  const candidates = named.length > 0 ? named : members;
  if (candidates.length === 1) return candidates[0]!;
  const list = candidates.slice(0, 20).map((member) => member.name);
  const holds = named.length > 1 ? `${named.length} SQL files` : 'no file named *.sql';
  throw new DumpError(`${name} holds ${holds}${list.length > 0 ? `: ${list.join(', ')}` : ''}`, {
    hint: PICK_ONE,
  });
}
