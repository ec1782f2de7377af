-- Changes the rows of every table in one database, and moves on all else that a dump holds a copy of.
SET session_replication_role = replica;

-- A table that no foreign key refers to loses a row.
SELECT format('DELETE FROM ONLY %1$s WHERE ctid = (SELECT min(ctid) FROM ONLY %1$s)', oid::regclass)
FROM pg_class c
WHERE oid >= 16384 AND relkind = 'r' AND NOT EXISTS (SELECT FROM pg_constraint WHERE confrelid = c.oid)
\gexec

-- A parent keeps its keys for the rows that will be restored, and one of its other values changes.
SELECT DISTINCT ON (attrelid) format(
  'UPDATE ONLY %1$s SET %2$I = %3$L WHERE ctid = (SELECT min(ctid) FROM ONLY %1$s)',
  attrelid::regclass, attname, CASE typcategory WHEN 'S' THEN 'changed' ELSE '2001-02-03' END)
FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
WHERE attrelid IN (SELECT confrelid FROM pg_constraint) AND attnum > 0 AND typcategory IN ('S', 'D')
ORDER BY attrelid, attnum
\gexec

SELECT setval(seqrelid, nextval(seqrelid) + 1000) FROM pg_sequence;
SELECT lo_put(oid, 0, 'changed') FROM pg_largeobject_metadata;
SELECT format('COMMENT ON SCHEMA %I IS %L', nspname, 'changed') FROM pg_namespace WHERE oid >= 16384
\gexec
CREATE TABLE public.added_later AS SELECT 1 AS id;
