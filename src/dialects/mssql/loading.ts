import type { LoadRules } from '../parts/loading.js';

export const mssqlLoading: LoadRules = {
  sessionWords: /@@IDENTITY|\b(SCOPE_IDENTITY|IDENT_CURRENT|NEXT|SELECT)\b/i,
  harmlessSettings: /^(nocount=|(ansi_nulls|ansi_padding|quoted_identifier)=ON$)/,
  statistics: /^(UPDATE|CREATE)\s+STATISTICS\b.*\bSTATS_STREAM\b/is,
  emptyStatement: "PRINT '';",
  // BEGIN and END make one statement of an INSERT and its two SETs, as an IF before them needs.
  unlock: ({ table, sequence }) => (sequence ? 'BEGIN' : `BEGIN SET IDENTITY_INSERT ${table} ON;`),
  lock: ({ table, sequence }) => (sequence ? 'END' : `SET IDENTITY_INSERT ${table} OFF; END`),
};
