import type { LoadRules } from '../parts/loading.js';
import { isSettingOff } from '../parts/loading.js';

export const sqliteLoading: LoadRules = {
  keySwitch: {
    isOff: isSettingOff('foreign_keys'),
    off: 'PRAGMA foreign_keys = OFF;',
    restore: (session) => session.settings.get('foreign_keys')?.sql,
    outsideTransactions: true,
    allowsForwardKeys: true,
  },
  sessionWords: /\b(LAST_INSERT_ROWID|SELECT)\b/i,
  remarks: /^(#|\.print\b)/,
  statisticsTables: /^sqlite_stat\d$/i,
  statistics: /^INSERT\s+INTO\s+\W?sqlite_stat[234]\b/i,
};
