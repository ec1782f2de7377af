import type { ValueRules } from '../parts/values.js';

export const sqliteValues: ValueRules = {
  looseTypes: true,
  implicitlySkips: ['generated'],
  nullTakesIdentity: true,
  clientFoldsCrlf: true,
  dates: () => ({ order: 'ymd', pivot: 70 }),
};
