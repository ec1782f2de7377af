import type { ValueRules } from '../parts/values.js';

export const postgresValues: ValueRules = {
  implicitlySkips: [],
  allowsShortRows: true,
  nationalIsPadded: true,
  binaryInText: 'prefixed',
  dates: (session) => ({
    order: /dmy|euro/i.test(session.settings.get('datestyle')?.value ?? '') ? 'dmy' : 'mdy',
    pivot: 70,
  }),
};
