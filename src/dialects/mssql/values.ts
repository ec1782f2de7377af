import type { ValueRules } from '../parts/values.js';

export const mssqlValues: ValueRules = {
  nullsAreEqual: true,
  implicitlySkips: ['generated', 'identity'],
  emptyIsZero: { day: '1900-01-01' },
  plusJoinsText: true,
  hasBinaryDates: true,

  dates(session) {
    const format = session.settings.get('dateformat')?.value.toLowerCase();
    return { order: format === 'dmy' || format === 'ymd' ? format : 'mdy', pivot: 50 };
  },
};
