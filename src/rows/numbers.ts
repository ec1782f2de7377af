const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
/** No database holds a decimal with more digits, so none is spelled out. */
const MAX_EXPONENT = 400;

/** Rewrites a number without an exponent, a plus sign or leading zeros. Returns undefined if the text is no number. */
export function plainDigits(text: string): string | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] = NUMBER.exec(text.trim()) ?? [];
  if (sign === undefined || whole + fraction === '' || Math.abs(Number(exponent)) > MAX_EXPONENT) return undefined;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(-point, 0)) + (whole + fraction).padEnd(point, '0');
  const before = digits.slice(0, Math.max(point, 0)).replace(/^0+/, '') || '0';
  const after = digits.slice(Math.max(point, 0));
  return `${sign === '-' ? '-' : ''}${before}${after ? `.${after}` : ''}`;
}

/** Rounds plain digits half away from zero, as servers store a fraction in an integer column. */
export function roundToInteger(digits: string): string {
  const [whole = '0', fraction = '0'] = digits.split('.');
  const step = digits.startsWith('-') ? -1n : 1n;
  return String(BigInt(whole) + (fraction >= '5' ? step : 0n));
}

/** Returns `NaN`, `Infinity` or `-Infinity` for any of their spellings, and undefined for other text. */
export function nonFinite(text: string): string | undefined {
  if (/^nan$/i.test(text)) return 'NaN';
  const match = /^([+-]?)inf(inity)?$/i.exec(text);
  return match ? `${match[1] === '-' ? '-' : ''}Infinity` : undefined;
}
