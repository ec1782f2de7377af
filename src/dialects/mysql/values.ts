import type { ValueRules } from '../parts/values.js';

export const mysqlValues: ValueRules = {
  implicitlySkips: [],
  nullTakesIdentity: true,
  zeroTakesIdentity: (session) => !/NO_AUTO_VALUE_ON_ZERO/i.test(session.settings.get('sql_mode')?.value ?? ''),
  emptyIsZero: { day: '0000-00-00' },
  clientFoldsCrlf: true,
  charGivesBytes: true,

  dates: () => ({ order: 'ymd', pivot: 70 }),
};
