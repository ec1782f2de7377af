import type { Semantics } from '../parts/functions.js';
import { standardFunctions } from '../parts/functions.js';

export const sqliteSemantics: Semantics = {
  functions: {
    ...standardFunctions,
    IF: 'if',
    MIN: 'minOrLeast',
    MAX: 'maxOrGreatest',
    DATETIME: 'timestampOrNow',
    DATE: 'dateOrToday',
    TIME: 'timeOrClock',
    UUID: 'uuid',
  },
  integerDivision: true,
  allowsUngrouped: true,
};
