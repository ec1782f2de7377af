import type { Semantics } from '../parts/functions.js';
import { standardFunctions } from '../parts/functions.js';

export const oracleSemantics: Semantics = {
  functions: {
    ...standardFunctions,
    NVL: 'coalesce',
    DECODE: 'decode',
    LISTAGG: 'join',
    SYSDATE: 'now',
    SYSTIMESTAMP: 'now',
  },
};
