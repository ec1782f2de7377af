import type { Semantics } from '../parts/functions.js';
import { standardFunctions } from '../parts/functions.js';

export const mysqlSemantics: Semantics = {
  functions: {
    ...standardFunctions,
    UCASE: 'upper',
    LCASE: 'lower',
    CONCAT: 'concat',
    LENGTH: 'bytes',
    MID: 'substring',
    LOCATE: 'positionOfFirst',
    IF: 'if',
    ISNULL: 'isNull',
    NVL: 'coalesce',
    DAYOFMONTH: 'day',
    SYSDATE: 'now',
    UTC_TIMESTAMP: 'now',
    LOCALTIME: 'now',
    CURDATE: 'today',
    CURTIME: 'clock',
    UUID: 'uuid',
  },
  allowsUngrouped: true,
};
