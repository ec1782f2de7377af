import type { LoadRules } from '../parts/loading.js';
import { isSettingOff } from '../parts/loading.js';

export const mysqlLoading: LoadRules = {
  keySwitch: {
    isOff: isSettingOff('foreign_key_checks'),
    off: 'SET @CHECKS_BEFORE_ORDER = @@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS = 0;',
    restore: () => 'SET FOREIGN_KEY_CHECKS = @CHECKS_BEFORE_ORDER;',
  },
  sessionWords: /\b(LAST_INSERT_ID|NEXTVAL|LASTVAL|ROW_COUNT|SELECT)\b/i,
  remarks: /^(--|\/\*M?!999999)/,
  statistics: /^ANALYZE\b.*\bUPDATE\s+HISTOGRAM\b.*\bUSING\s+DATA\b/is,
};
