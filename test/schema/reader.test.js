import { expect, it } from 'vitest';
import { readDump } from '../support/read.js';

const schemaOf = async (sql, dialect) => (await readDump(sql, dialect)).schema;
const names = (columns) => columns.map(({ name }) => name);

it('follows the keys, counter and foreign key that phpMyAdmin adds after the rows', async () => {
  const schema = await schemaOf(
    `CREATE TABLE a (id int(11) NOT NULL, \`key\` varchar(9) COMMENT 'it''s');
     CREATE TABLE b (a_id int, n tinyint(1) unsigned);
     INSERT INTO a VALUES (1, 'x');
     ALTER TABLE a ADD PRIMARY KEY (id), ADD UNIQUE KEY k (\`key\`(4));
     ALTER TABLE a MODIFY id int(11) NOT NULL AUTO_INCREMENT, AUTO_INCREMENT=12;
     ALTER TABLE b ADD CONSTRAINT f FOREIGN KEY (a_id) REFERENCES a (id) ON DELETE SET NULL;`,
    'mysql',
  );
  const [a, b] = schema.tables;
  expect(a.uniqueKeys.map(names)).toEqual([['id'], ['key']]);
  expect(a.columns).toMatchObject([{ identity: { next: 12n }, nullable: false }, { comment: "it's" }]);
  expect(b.columns[1].type).toMatchObject({ kind: 'integer', bytes: 1, unsigned: true, isFlag: true });
  expect(b.foreignKeys[0]).toMatchObject({ name: 'f', onDelete: 'SET NULL' });
  expect(b.foreignKeys[0].parent).toBe(a);
});

it("reads pg_dump's sequences, domains, enums, partitions and comments", async () => {
  const schema = await schemaOf(
    `CREATE DOMAIN public.year AS integer NOT NULL CHECK (VALUE > 1900);
     CREATE TYPE public.mood AS ENUM ('sad', 'ok');
     CREATE TABLE public.t (id integer, y public.year, m public.mood[], key text, at timestamp(3) with time zone) PARTITION BY RANGE (id);
     CREATE TABLE public.t_1 PARTITION OF public.t FOR VALUES FROM (1) TO (9);
     CREATE SEQUENCE public.s START WITH 1 INCREMENT BY 2;
     ALTER TABLE ONLY public.t ALTER COLUMN id SET DEFAULT nextval('public.s'::regclass);
     SELECT pg_catalog.setval('public.s', 40, true);
     COMMENT ON COLUMN public.t.key IS 'remark';
     CREATE UNIQUE INDEX i ON public.t USING btree (lower(key), id DESC) WHERE (id > 0);`,
    'postgres',
  );
  const [table, partition] = schema.tables;
  expect(table.columns).toMatchObject([
    { identity: { next: 42n } },
    { type: { kind: 'integer' }, nullable: false },
    { type: { kind: 'array', element: { values: ['sad', 'ok'] } } },
    { comment: 'remark' },
    { type: { kind: 'timestamp', scale: 3, withZone: true } },
  ]);
  expect(table.checks).toHaveLength(1);
  expect(table.indexes).toMatchObject([
    { parts: [{ expression: { sql: 'lower(key)' } }, { descending: true }], where: { sql: '(id > 0)' } },
  ]);
  expect(partition.partitionOf).toBe(table);
  expect(names(partition.columns)).toEqual(names(table.columns));
});

it("reads Management Studio's defaults, computed columns, alias types and descriptions", async () => {
  const schema = await schemaOf(
    `CREATE TYPE [dbo].[Flag] FROM [bit] NOT NULL
GO
CREATE TABLE [dbo].[t]([id] [int] IDENTITY(5,2) NOT NULL, [f] [dbo].[Flag], [twice] AS ([id]*(2)) PERSISTED, [s] [nvarchar](max) NULL,
 CONSTRAINT [pk] PRIMARY KEY CLUSTERED ([id] ASC) WITH (PAD_INDEX = OFF) ON [PRIMARY]) ON [PRIMARY]
GO
ALTER TABLE [dbo].[t] ADD CONSTRAINT [d] DEFAULT ((0)) FOR [f]
EXEC sys.sp_addextendedproperty @name=N'MS_Description', @value=N'remark', @level0type=N'SCHEMA', @level0name=N'dbo', @level1type=N'TABLE', @level1name=N't', @level2type=N'COLUMN', @level2name=N's'
GO`,
    'mssql',
  );
  expect(schema.tables[0].columns).toMatchObject([
    { identity: { start: 5n, increment: 2n } },
    { type: { kind: 'boolean' }, nullable: false, default: { sql: '((0))' } },
    { generated: { stored: true } },
    { type: { kind: 'text', length: undefined }, comment: 'remark' },
  ]);
  expect(schema.opaque).toEqual([]);
});

it("reads SQLite's columns without types, and its row ids", async () => {
  const { tables } = await schemaOf(
    'CREATE TABLE a (id INTEGER, x, y UNSIGNED BIG INT NOT NULL, PRIMARY KEY (id)); CREATE TABLE b (id INTEGER PRIMARY KEY) WITHOUT ROWID;',
    'sqlite',
  );
  expect(tables[0].columns.map(({ type }) => type.kind)).toEqual(['integer', 'any', 'integer']);
  expect(tables.map(({ columns }) => columns[0].identity !== undefined)).toEqual([true, false]);
});

it('keeps what it does not understand, and what only a server can apply', async () => {
  const schema = await schemaOf(
    `CREATE TABLE t (r int4range, EXCLUDE USING gist (r WITH &&));
     DELETE FROM t;
     INSERT INTO t VALUES ('[1,2)');
     UPDATE t SET r = NULL;
     CREATE POLICY p ON t USING (true);`,
    'postgres',
  );
  expect(schema.opaque.map(({ sql }) => sql)).toEqual([
    'EXCLUDE USING gist (r WITH &&)',
    'CREATE POLICY p ON t USING (true)',
  ]);
  expect(schema.unapplied).toMatchObject([{ type: 'UPDATE', line: 4 }]);
});

it("keeps a check's strings when the scanner has moved on", async () => {
  const rows = "INSERT INTO t VALUES ('other text');\n".repeat(30_000);
  const { tables } = await schemaOf(`CREATE TABLE t (v text CHECK (v <> 'kept'));\n${rows}`, 'sqlite');
  expect(tables[0].checks[0].expression.tokens.at(-1).text).toBe('kept');
});
