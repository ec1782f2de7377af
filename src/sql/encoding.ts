import { isAscii, isUtf8 } from 'node:buffer';
import { requirePackage } from '../support/packages.js';

type Iconv = typeof import('iconv-lite');

export const UTF8 = 'utf-8';
export const WINDOWS_1252 = 'windows-1252';

let loaded: Iconv | undefined;
function iconv(): Iconv {
  loaded ??= requirePackage<Iconv>('iconv-lite');
  return loaded;
}

/** Databases' own names for encodings, where the rest of the world says otherwise. */
const aliases: Record<string, string> = {
  utf8: UTF8,
  utf8mb3: UTF8,
  utf8mb4: UTF8,
  al32utf8: UTF8,
  unicode: UTF8,
  utf16: 'utf-16',
  utf16le: 'utf-16le',
  utf16be: 'utf-16be',
  // MySQL's latin1 is windows-1252, and so is nearly every file that is said to be Latin-1.
  latin1: WINDOWS_1252,
  cp1252: WINDOWS_1252,
  win1252: WINDOWS_1252,
  windows1252: WINDOWS_1252,
  sjis: 'shift_jis',
  shiftjis: 'shift_jis',
  cp932: 'shift_jis',
  windows31j: 'shift_jis',
  cp936: 'gbk',
  cp950: 'big5',
  ujis: 'euc-jp',
  eucjpms: 'euc-jp',
  euccn: 'gb2312',
  uhc: 'cp949',
  latin7: 'iso-8859-13',
  win866: 'cp866',
  macce: 'maccenteuro',
};

/** Returns the name that this module knows an encoding by, or undefined if it is unknown. */
export function findEncoding(name: string): string | undefined {
  const key = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  return aliases[key] ?? (iconv().encodingExists(key) ? key : undefined);
}

/** A test for whether two bytes form one character, in an encoding whose second byte can look like ASCII. */
export type PairTest = (lead: number, trail: number) => boolean;

const wideLead: PairTest = (lead, trail) =>
  lead >= 0x81 && lead <= 0xfe && trail >= 0x40 && trail !== 0x7f && trail < 0xff;

const pairTests: Record<string, PairTest> = {
  shift_jis: (lead, trail) =>
    (lead <= 0x9f || (lead >= 0xe0 && lead <= 0xfc)) && trail <= 0xfc && wideLead(lead, trail),
  big5: (lead, trail) => lead >= 0xa1 && (trail < 0x7f || trail >= 0xa1) && wideLead(lead, trail),
  gbk: wideLead,
  gb18030: wideLead,
};

export function pairTestFor(encoding: string | undefined): PairTest | undefined {
  return encoding === undefined ? undefined : pairTests[encoding];
}

/** The five bytes that windows-1252 leaves undefined keep their code, as in MySQL and browsers. */
function decodeWindows1252(bytes: Buffer): string {
  return iconv()
    .decode(bytes, WINDOWS_1252)
    .replace(/\ufffd/g, (_, index: number) => String.fromCharCode(bytes[index]!));
}

/** Decodes bytes. Bytes that should be UTF-8 and are not are read as windows-1252, which loses no byte. */
export function decodeText(bytes: Buffer, encoding: string | undefined): string {
  if (encoding === undefined || encoding === UTF8) return isUtf8(bytes) ? bytes.toString() : decodeWindows1252(bytes);
  if (isAscii(bytes)) return bytes.toString('latin1');
  return encoding === WINDOWS_1252 ? decodeWindows1252(bytes) : iconv().decode(bytes, encoding, { stripBOM: false });
}

/** Returns whether `decodeText` reads these bytes in the encoding given, with no guess and no loss. */
export function isValidText(bytes: Buffer, encoding: string | undefined): boolean {
  if (encoding === undefined || encoding === UTF8) return isUtf8(bytes);
  return !decodeText(bytes, encoding).includes('\ufffd');
}

export function encodeText(text: string, encoding: string | undefined): Buffer {
  return encoding === undefined || encoding === UTF8 ? Buffer.from(text) : iconv().encode(text, encoding);
}

export const BYTE_ORDER_MARK = Buffer.from('\ufeff');
