import type { Semantics } from '../parts/functions.js';
import { standardFunctions } from '../parts/functions.js';

export const postgresSemantics: Semantics = {
  functions: {
    ...standardFunctions,
    STRPOS: 'position',
    TRANSACTION_TIMESTAMP: 'now',
    STATEMENT_TIMESTAMP: 'now',
    CLOCK_TIMESTAMP: 'now',
    TIMEZONE: 'inZone',
    GEN_RANDOM_UUID: 'uuid',
    UUID_GENERATE_V1: 'uuid',
    UUID_GENERATE_V4: 'uuid',
  },
  integerDivision: true,
};
