const quote = (name) => `\`${name.replaceAll('`', '``')}\``;
const pathOf = (database, name) => `${quote(database)}.${quote(name)}`;
const isOurs = (column) => `${column} NOT IN ('mysql', 'information_schema', 'performance_schema', 'sys')`;

/** Each row is (kind, database, name, table that it belongs to, state). */
const OBJECTS = `
  SELECT 'database', schema_name, '', NULL, default_collation_name
  FROM information_schema.schemata WHERE ${isOurs('schema_name')};
  SELECT 'view', table_schema, table_name, NULL, concat_ws(' ', security_type, definer, view_definition)
  FROM information_schema.views WHERE ${isOurs('table_schema')};
  SELECT 'trigger', trigger_schema, trigger_name, event_object_table,
    concat_ws(' ', action_timing, event_manipulation, action_order, definer, action_statement)
  FROM information_schema.triggers WHERE ${isOurs('trigger_schema')};
  SELECT lower(routine_type), routine_schema, routine_name, NULL, concat_ws(' ', routine_comment, routine_definition)
  FROM information_schema.routines WHERE ${isOurs('routine_schema')};
  SELECT 'event', event_schema, event_name, NULL, concat_ws(' ', event_comment, status, event_definition)
  FROM information_schema.events;`;

/** MySQL or MariaDB, as the selection property drives it. `trial.mjs` describes the methods. */
export class MysqlSubject {
  variants = [
    { tool: 'mysqldump', flags: [], drops: true },
    { tool: 'mysqldump', flags: ['--routines', '--events'], drops: true },
    {
      tool: 'mysqldump',
      flags: ['--add-drop-database', '--databases'],
      drops: true,
      connects: true,
      wholeServer: true,
    },
    { tool: 'mysqldump', flags: ['--no-create-info'], dataOnly: true, holds: ['rows', 'trigger'] },
  ];

  constructor(engine) {
    this.engine = engine;
  }

  query(statements) {
    return this.engine.admin.query(["SET foreign_key_checks = 0, sql_mode = ''", ...statements, ''].join(';\n'));
  }

  databases() {
    return this.query([`SELECT schema_name FROM information_schema.schemata WHERE ${isOurs('schema_name')}`]).flat();
  }

  clear() {
    this.query(this.databases().map((name) => `DROP DATABASE ${quote(name)}`));
  }

  load(path) {
    this.clear();
    this.main = this.engine.fresh().load(path);
  }

  relations(type) {
    const rows = this.query([
      `SELECT table_schema, table_name FROM information_schema.tables
       WHERE table_type = '${type}' AND ${isOurs('table_schema')} ORDER BY 1, 2`,
    ]);
    return rows.map(([database, name]) => ({
      id: `${database}.${name}`,
      database,
      name,
      path: pathOf(database, name),
    }));
  }

  tables() {
    return this.relations('BASE TABLE');
  }

  objects() {
    return this.engine.admin.query(OBJECTS).map(([kind, database, name, table, state]) => {
      return { kind, database, name, tables: table === null ? [] : [`${database}.${table}`], state };
    });
  }

  dump({ flags, wholeServer }) {
    // MariaDB cannot load even its own whole dump if that locks a table whose default is a sequence.
    const locks = this.relations('SEQUENCE').length > 0 ? ['--skip-add-locks'] : [];
    return this.main.dump([...locks, ...flags, ...(wholeServer ? this.databases() : [])]);
  }

  snapshot() {
    const tables = this.tables();
    const columns = this.query([
      `SELECT concat(table_schema, '.', table_name), column_name FROM information_schema.columns
       WHERE ${isOurs('table_schema')} ORDER BY ordinal_position`,
    ]);
    const answers = this.query(
      tables.flatMap(({ id, path }) => {
        const fields = columns
          .filter(([table]) => table === id)
          .map(([, name]) => `ifnull(hex(CAST(${quote(name)} AS BINARY)), '-')`);
        const hash = `ifnull(sum(crc32(concat_ws(',', ${fields.join(', ')}))), 0)`;
        return [`SHOW CREATE TABLE ${path}`, `SELECT concat(count(*), ' rows, hash ', ${hash}) FROM ${path}`];
      }),
    );
    const items = tables.flatMap(({ id, database, name }, index) => {
      // MySQL spells out a column's character set once the table has been through a dump.
      const definition = answers[2 * index][1].replaceAll(/ CHARACTER SET \w+(?= COLLATE)/g, '');
      return [
        { kind: 'table', database, name, tables: [id], state: definition },
        { kind: 'rows', database, name, tables: [id], state: answers[2 * index + 1][0] },
      ];
    });
    for (const { database, name, path } of this.relations('SEQUENCE')) {
      const users = items.filter(({ state }) => state.includes(`nextval(${path})`)).flatMap((item) => item.tables);
      const [[state]] = this.query([`SELECT next_not_cached_value FROM ${path}`]);
      items.push({ kind: 'sequence', database, name, tables: users, state });
    }
    return [...items, ...this.objects()];
  }

  changeRows(tables) {
    // With IGNORE the server makes up a value for each column, so that an empty table changes too.
    const statements = tables.flatMap(({ path }) => [
      `DELETE FROM ${path} LIMIT 1`,
      `INSERT IGNORE INTO ${path} () VALUES ()`,
    ]);
    for (const { path } of this.relations('SEQUENCE')) statements.push(`DO setval(${path}, 5000)`);
    for (const name of this.databases()) statements.push(`CREATE TABLE ${pathOf(name, 'added_later')} SELECT 1 AS id`);
    for (const { kind, database, name } of this.objects()) {
      const path = pathOf(database, name);
      if (['function', 'procedure', 'event'].includes(kind)) statements.push(`ALTER ${kind} ${path} COMMENT 'changed'`);
      if (kind === 'view') statements.push(`ALTER VIEW ${path} AS SELECT 'changed' AS changed`);
    }
    this.query(statements);
  }

  changeDefinitions(tables) {
    this.query(tables.map(({ path }) => `ALTER TABLE ${path} COMMENT 'changed', AUTO_INCREMENT = 30000`));
  }

  canDrop() {
    return true;
  }

  /** The triggers go too, because a dump without CREATE TABLE still creates them. */
  emptyTables(tables) {
    const ids = tables.map(({ id }) => id);
    const triggers = this.objects().filter((item) => item.kind === 'trigger' && ids.includes(item.tables[0]));
    this.query([
      ...triggers.map(({ database, name }) => `DROP TRIGGER ${pathOf(database, name)}`),
      ...tables.map(({ path }) => `DELETE FROM ${path}`),
    ]);
  }

  startOver(variant) {
    const schema = variant.dataOnly ? this.main.dump(['--no-data', '--skip-triggers']) : '';
    this.clear();
    if (variant.connects) return;
    this.query([`CREATE DATABASE ${quote(this.main.name)}`]);
    this.main.run(schema);
  }

  restore(script, variant) {
    // Nothing can be created in information_schema, so a script that loses its USE fails.
    this.engine.open(variant.connects ? 'information_schema' : this.main.name).run(script);
  }
}
