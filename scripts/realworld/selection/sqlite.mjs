import { createHash } from 'node:crypto';

/** SQLite, as the selection property drives it. `trial.mjs` describes the methods. */
export class SqliteSubject {
  variants = [{ tool: 'sqlite3', flags: ['.dump'], statistics: true }];

  constructor(engine) {
    this.engine = engine;
  }

  load(path) {
    this.main = this.engine.fresh().load(path);
  }

  /** Returns rows of (name, type) for every table and view. A virtual table's storage has the type `shadow`. */
  relations() {
    return this.main.query("SELECT name, type FROM pragma_table_list WHERE name NOT GLOB 'sqlite_*' ORDER BY name");
  }

  tables() {
    return this.relations()
      .filter(([, type]) => type === 'table' || type === 'virtual')
      .map(([name, type]) => ({ id: name, database: this.main.name, name, type, path: this.main.quote(name) }));
  }

  dump() {
    return this.main.dump();
  }

  snapshot() {
    const types = new Map(this.relations());
    const items = [];
    const add = (kind, name, table, state) => {
      const owner = types.get(table) === 'shadow' ? table.replace(/_[a-z]+$/, '') : table;
      items.push({ kind, name, tables: types.get(table) === 'view' ? [] : [owner], state });
    };
    const objects = this.main.query('SELECT type, name, tbl_name, sql FROM sqlite_schema');
    for (const [kind, name, table, sql] of objects) {
      // A dump quotes the name of a virtual table's storage in its own way.
      const definition = sql?.replace(/^CREATE TABLE ['"](\w+)['"]/, 'CREATE TABLE $1') ?? 'automatic';
      if (!table.startsWith('sqlite_')) add(kind, name, table, definition);
    }
    for (const [name, type] of types) {
      if (type === 'view') continue;
      const rows = this.main.rows(name);
      add('rows', name, name, `${rows.length} rows, hash ${createHash('md5').update(rows.join()).digest('hex')}`);
    }
    const bookkeeping = [
      ['counter', 'sqlite_sequence', 'SELECT name, group_concat(seq) FROM sqlite_sequence GROUP BY name'],
      [
        'statistics',
        'sqlite_stat1',
        'SELECT tbl, group_concat(stat) FROM (SELECT * FROM sqlite_stat1 ORDER BY idx) GROUP BY tbl',
      ],
    ];
    for (const [kind, source, sql] of bookkeeping) {
      if (!objects.some(([, name]) => name === source)) continue;
      for (const [table, state] of this.main.query(sql)) add(kind, table, table, state);
    }
    return items;
  }

  changeRows(tables) {
    const statements = ['PRAGMA ignore_check_constraints = ON'];
    for (const { path } of tables) {
      const columns = this.main.query(`PRAGMA table_info(${path})`).map(([, column]) => this.main.quote(column));
      const values = columns.map(() => 30000);
      statements.push(
        `DELETE FROM ${path} WHERE ${columns[0]} = (SELECT min(${columns[0]}) FROM ${path})`,
        // The high key also moves an AUTOINCREMENT counter on.
        `INSERT INTO ${path} (${columns.join(', ')}) VALUES (${values.join(', ')})`,
      );
    }
    statements.push('CREATE TABLE added_later AS SELECT 1 AS id', 'ANALYZE');
    this.main.run(`${statements.join(';\n')};`);
  }

  changeDefinitions(tables) {
    const ordinary = tables.filter(({ type }) => type === 'table');
    this.main.run(ordinary.map(({ path }) => `ALTER TABLE ${path} ADD added;`).join('\n'));
  }

  dropTables(tables) {
    this.main.run(tables.map(({ path }) => `DROP TABLE ${path};`).join('\n'));
  }

  dropViews() {
    const views = this.relations().filter(([, type]) => type === 'view');
    this.main.run(views.map(([name]) => `DROP VIEW ${this.main.quote(name)};`).join('\n'));
  }

  startOver() {
    this.main = this.engine.fresh();
  }

  restore(script) {
    this.main.run(script);
  }
}
