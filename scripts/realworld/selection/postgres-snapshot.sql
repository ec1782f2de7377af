-- Lists all that one database holds, as rows of (kind, name, tables that it belongs to, state, identity).
-- The identity tells an object that was left alone from one that was dropped and made again.
SET search_path = '';

WITH relations AS (
  SELECT oid, oid::regclass::text AS path,
    CASE WHEN relkind IN ('r', 'p') THEN ARRAY[coalesce(pg_partition_root(oid), oid)::regclass::text] END AS tables
  -- The objects that come with the server have lower numbers.
  FROM pg_class WHERE oid >= 16384 AND relkind IN ('r', 'p', 'v', 'm', 'c', 'f')
), parts (relation, kind, name, state, identity) AS (
  SELECT oid, CASE WHEN relkind IN ('r', 'p') THEN 'table' ELSE 'relation' END, NULL,
    ROW(relkind, relowner::regrole, relacl, relrowsecurity, reloptions, relreplident, pg_get_partkeydef(oid),
      pg_get_expr(relpartbound, oid), obj_description(oid, 'pg_class'), pg_get_viewdef(oid))::text, oid
  FROM pg_class WHERE oid >= 16384
  UNION ALL
  SELECT attrelid, 'columns', NULL,
    string_agg(ROW(attname, format_type(atttypid, atttypmod), attnotnull, attidentity, attgenerated,
      attcollation::regcollation, attacl, pg_get_expr(adbin, adrelid), col_description(attrelid, attnum))::text,
      ' ' ORDER BY attnum), attrelid
  FROM pg_attribute LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
  WHERE attrelid >= 16384 AND attnum > 0 AND NOT attisdropped GROUP BY attrelid
  UNION ALL
  SELECT indrelid, 'index', indexrelid::regclass::text,
    ROW(pg_get_indexdef(indexrelid), indisvalid, indisclustered, pg_partition_root(indexrelid))::text, indexrelid
  FROM pg_index WHERE indrelid >= 16384
  UNION ALL
  SELECT conrelid, 'constraint', conname::text,
    ROW(pg_get_constraintdef(oid), EXISTS (SELECT FROM pg_trigger WHERE tgconstraint = c.oid AND tgenabled <> 'O'))::text, oid
  FROM pg_constraint c WHERE conrelid >= 16384
  UNION ALL
  SELECT tgrelid, 'trigger', tgname::text, ROW(pg_get_triggerdef(oid), tgenabled)::text, oid
  FROM pg_trigger WHERE NOT tgisinternal
  UNION ALL
  SELECT ev_class, 'rule', rulename::text, ROW(pg_get_ruledef(oid), ev_enabled)::text, oid
  FROM pg_rewrite WHERE ev_class >= 16384 AND rulename <> '_RETURN'
  UNION ALL
  SELECT polrelid, 'policy', polname::text,
    ROW(polcmd, polroles::regrole[], pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid))::text, oid
  FROM pg_policy
  UNION ALL
  SELECT stxrelid, 'statistics object', stxname::text, pg_get_statisticsobjdef(oid), oid FROM pg_statistic_ext
  UNION ALL
  SELECT starelid, 'statistics', NULL,
    md5(string_agg(ROW(staattnum, stainherit, stanullfrac, stadistinct, stavalues1::text)::text,
      ' ' ORDER BY staattnum, stainherit)), starelid
  FROM pg_statistic WHERE starelid >= 16384 GROUP BY starelid
), sequence_users (sequence, relation) AS (
  SELECT objid, refobjid FROM pg_depend WHERE classid = 'pg_class'::regclass AND deptype IN ('a', 'i')
  UNION
  SELECT refobjid, adrelid FROM pg_depend JOIN pg_attrdef d ON d.oid = objid WHERE classid = 'pg_attrdef'::regclass
)
SELECT kind, concat_ws(' ', path, name), to_json(tables), state, identity::text
FROM parts JOIN relations ON oid = relation
UNION ALL
SELECT 'sequence', seqrelid::regclass::text,
  (SELECT json_agg(DISTINCT tables[1]) FROM sequence_users JOIN relations ON oid = relation WHERE sequence = seqrelid),
  ROW(seqtypid::regtype, seqstart, seqincrement, seqmax, seqcycle, pg_sequence_last_value(seqrelid))::text, seqrelid::text
FROM pg_sequence
UNION ALL
-- CREATE OR REPLACE keeps a function's number, but writes a new version of its row.
SELECT 'function', oid::regprocedure::text, NULL, ROW(md5(prosrc), proowner::regrole, proacl)::text, xmin::text
FROM pg_proc WHERE oid >= 16384
UNION ALL
SELECT 'type', oid::regtype::text, NULL,
  ROW(typtype, typowner::regrole, ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder),
    ARRAY(SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE contypid = t.oid ORDER BY conname))::text, oid::text
FROM pg_type t WHERE oid >= 16384 AND typtype IN ('e', 'd', 'r')
UNION ALL
SELECT 'extension', extname::text, NULL, extversion, oid::text FROM pg_extension
UNION ALL
SELECT 'schema', nspname::text, NULL, ROW(nspowner::regrole, nspacl, obj_description(oid, 'pg_namespace'))::text, oid::text
FROM pg_namespace WHERE nspname !~ '^pg_'
UNION ALL
-- Each large object of the check's own schema starts with the secret of the table that refers to it.
SELECT 'large object', l.oid::text,
  (SELECT json_agg(oid::regclass) FROM pg_class
    WHERE relkind = 'r' AND encode(lo_get(l.oid), 'escape') LIKE 'secret' || relname || ' %'),
  md5(lo_get(l.oid)), xmin::text
FROM pg_largeobject_metadata l;

SELECT format(
  $$SELECT 'rows', %L, %L, count(*) || ' rows, hash ' || coalesce(sum(hashtextextended(t::text, 0)), 0), NULL FROM ONLY %s t$$,
  oid::regclass,
  CASE WHEN relkind = 'r' THEN json_build_array(coalesce(pg_partition_root(oid), oid)::regclass) END,
  oid::regclass)
FROM pg_class WHERE oid >= 16384 AND relkind IN ('r', 'm') AND relispopulated
\gexec
