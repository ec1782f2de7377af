import type { ValueRules } from '../parts/values.js';

export const oracleValues: ValueRules = {
  implicitlySkips: ['generated'],
  nullTakesIdentity: true,
  emptyIsNull: true,
  allowsDecimalComma: true,
  binaryInText: 'bare',
  dates: (session) => ({ order: 'dmy', pivot: 50, format: session.settings.get('nls_date_format')?.value }),
};
