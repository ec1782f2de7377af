import type { Semantics } from '../parts/functions.js';
import { standardFunctions } from '../parts/functions.js';

export const mssqlSemantics: Semantics = {
  functions: {
    ...standardFunctions,
    LEN: 'length',
    DATALENGTH: 'bytes',
    CHARINDEX: 'positionOfFirst',
    ISNULL: 'coalesce',
    GETDATE: 'now',
    GETUTCDATE: 'now',
    SYSDATETIME: 'now',
    SYSUTCDATETIME: 'now',
    SYSDATETIMEOFFSET: 'now',
    NEWID: 'uuid',
    NEWSEQUENTIALID: 'uuid',
  },
  integerDivision: true,
  likeHasClasses: true,
};
