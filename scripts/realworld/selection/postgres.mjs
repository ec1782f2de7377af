import { readFileSync } from 'node:fs';

const readSql = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');
const SNAPSHOT = readSql('postgres-snapshot.sql');
const CHANGE = readSql('postgres-change.sql');

/** PostgreSQL, as the selection property drives it. `trial.mjs` describes the methods. */
export class PostgresSubject {
  variants = [
    { tool: 'pg_dump', flags: [] },
    { tool: 'pg_dump', flags: ['--clean'], drops: true },
    { tool: 'pg_dump', flags: ['--clean', '--if-exists'], drops: true },
    { tool: 'pg_dump', flags: ['--create'], connects: true },
    { tool: 'pg_dump', flags: ['--clean', '--create'], drops: true, connects: true },
    // Without the second flag, a data-only dump never names the table that its partitions belong to.
    {
      tool: 'pg_dump',
      flags: ['--data-only', '--load-via-partition-root'],
      dataOnly: true,
      holds: ['rows', 'sequence', 'large object'],
    },
    { tool: 'pg_dump', flags: ['--statistics'], statistics: true },
    { tool: 'pg_dumpall', flags: [], connects: true, wholeServer: true },
    { tool: 'pg_dumpall', flags: ['--clean'], drops: true, connects: true, wholeServer: true },
  ];

  constructor(engine) {
    this.engine = engine;
    // Autovacuum would change statistics between two snapshots.
    engine.admin.query('ALTER SYSTEM SET autovacuum = off; SELECT pg_reload_conf();');
  }

  databases() {
    return this.engine.admin.query('SELECT datname FROM pg_database WHERE oid >= 16384 ORDER BY datname').flat();
  }

  clear({ keepsRoles = false } = {}) {
    const { admin } = this.engine;
    const roles = keepsRoles ? [] : admin.query('SELECT oid::regrole FROM pg_roles WHERE oid >= 16384').flat();
    const drops = [
      ...this.databases().map((name) => `DROP DATABASE ${admin.quote(name)};`),
      ...roles.map((name) => `DROP ROLE ${name};`),
    ];
    admin.query(drops.join('\n'));
  }

  load(path, variant) {
    this.clear();
    this.engine.admin.query('CREATE DATABASE app');
    this.main = this.engine.open('app').load(path);
    // Some scripts make databases of their own, and a spare one would slow every snapshot.
    if (this.main.name !== 'app') this.engine.admin.query('DROP DATABASE app');
    if (variant.statistics) this.main.query('ANALYZE');
  }

  tables() {
    return this.databases().flatMap((database) => {
      const rows = this.engine.open(database).query(
        `SET search_path = '';
         SELECT oid::regclass, relnamespace::regnamespace, relname FROM pg_class
         WHERE oid >= 16384 AND relkind IN ('r', 'p') AND NOT relispartition ORDER BY 2, 3`,
      );
      return rows.map(([path, schema, name]) => ({ id: `${database}.${path}`, database, schema, name, path }));
    });
  }

  dump({ tool, flags }) {
    return this.main.dump(flags, tool);
  }

  snapshot() {
    const globals = this.engine.admin.query(
      `SELECT 'database', datname, ROW(datdba::regrole, ARRAY(SELECT unnest(datacl)::text ORDER BY 1))::text, oid
       FROM pg_database
       UNION ALL SELECT 'role', rolname, ROW(rolsuper, rolcanlogin)::text, oid FROM pg_roles WHERE rolname !~ '^pg_'`,
    );
    const items = globals.map(([kind, name, state, identity]) => ({ kind, name, tables: [], state, identity }));
    // A script that loses its \connect would write into `postgres`.
    for (const database of ['postgres', ...this.databases()]) {
      for (const [kind, name, paths, state, identity] of this.engine.open(database).query(SNAPSHOT)) {
        const tables = JSON.parse(paths ?? '[]').map((path) => `${database}.${path}`);
        items.push({ kind, database, name, tables, state, identity });
      }
    }
    return items;
  }

  /** Runs the SQL that `write` makes from the paths of these tables, once in each of their databases. */
  queryByDatabase(tables, write) {
    for (const database of new Set(tables.map((table) => table.database))) {
      const paths = tables.filter((table) => table.database === database).map((table) => table.path);
      this.engine.open(database).query(write(paths));
    }
  }

  changeRows(_tables, variant) {
    for (const database of this.databases()) this.engine.open(database).query(CHANGE);
    if (variant.statistics) this.main.query('ANALYZE');
  }

  changeDefinitions(tables) {
    this.queryByDatabase(tables, (paths) => paths.map((path) => `ALTER TABLE ${path} ADD added int;`).join('\n'));
  }

  canDrop(tables) {
    try {
      this.queryByDatabase(tables, (paths) => `BEGIN; DROP TABLE ${paths.join(', ')}; ROLLBACK;`);
      return true;
    } catch (error) {
      if (!/other objects depend on/.test(error.message) && !/DROP \.\.\. CASCADE/.test(error.message)) throw error;
      return false;
    }
  }

  dropTables(tables) {
    this.queryByDatabase(tables, (paths) => `DROP TABLE ${paths.join(', ')} CASCADE;`);
  }

  dropViews(databases) {
    for (const database of databases) {
      this.engine.open(database).query(
        `SELECT format('DROP %s VIEW IF EXISTS %s CASCADE', CASE relkind WHEN 'm' THEN 'MATERIALIZED' END, oid::regclass)
         FROM pg_class WHERE oid >= 16384 AND relkind IN ('v', 'm') \\gexec`,
      );
    }
  }

  emptyTables(tables) {
    const deletes = (paths) => paths.map((path) => `DELETE FROM ${path};`).join('\n');
    this.queryByDatabase(tables, (paths) => `SET session_replication_role = replica;\n${deletes(paths)}`);
  }

  startOver(variant) {
    const schema = variant.dataOnly ? this.main.dump(['--schema-only']) : '';
    // Only pg_dumpall writes roles, so the other dumps count on finding them.
    this.clear({ keepsRoles: !variant.wholeServer });
    if (variant.connects) return;
    this.engine.admin.query(`CREATE DATABASE ${this.main.quote(this.main.name)}`);
    this.main.run(schema);
  }

  restore(script, variant) {
    // Even a whole data-only dump needs the keys and triggers of the tables that it fills switched off.
    const preamble = variant.dataOnly ? 'SET session_replication_role = replica;\n' : '';
    const database = this.engine.open(variant.connects ? 'postgres' : this.main.name);
    database.run(Buffer.concat([Buffer.from(preamble), script]));
  }
}
