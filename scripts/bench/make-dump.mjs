#!/usr/bin/env node
// Writes a reproducible benchmark dump to standard output, and its row counts to standard error.
//   make-dump.mjs SHAPE MEGABYTES [SEED] [TABLES] > dump.sql
// Shapes: mysql (1 MB INSERTs), mysql-rows (an INSERT a row), postgres (COPY), sqlite, mssql.
// Every table has a primary key and a foreign key to the table before it; all keys hold.
import { writeSync } from 'node:fs';

const [shape, megabytes, seed = '1', tableCount = '10'] = process.argv.slice(2);

let state = Number(seed) || 1;
const random = (n) => {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return (state >>> 0) % n;
};

const plain = 'order shipped customer invoice the of and warehouse pending refund blue large delivery note paid'.split(
  ' ',
);
const awkward = [
  "it's",
  'a;b',
  '"quoted"',
  'C:\\temp',
  'line\nbreak',
  'tab\there',
  '--',
  '/*',
  'café',
  '日本語',
  '(1,2)',
  '#7',
  '$5',
];
const sentence = (words) =>
  Array.from({ length: words }, () =>
    random(25) ? plain[random(plain.length)] : awkward[random(awkward.length)],
  ).join(' ');

const backslashed = (map) => (text) => text.replace(/['"\\\n\t]/g, (c) => map[c] ?? c);
const mysqlEscape = backslashed({ "'": "\\'", '"': '\\"', '\\': '\\\\', '\n': '\\n' });
const copyEscape = backslashed({ '\\': '\\\\', '\n': '\\n', '\t': '\\t' });
const standardText = (text) => `'${text.replaceAll("'", "''")}'`;

const columns = ['id', 'parent_id', 'email', 'title', 'body', 'price', 'active', 'created_at'];
const create = (quote, types, tail) => (table, parent) =>
  `CREATE TABLE ${quote(table)} (\n${columns.map((c, i) => `  ${quote(c)} ${types[i]}`).join(',\n')},\n  PRIMARY KEY (${quote('id')})` +
  (parent
    ? `,\n  CONSTRAINT ${quote(`${table}_parent`)} FOREIGN KEY (${quote('parent_id')}) REFERENCES ${quote(parent)} (${quote('id')})`
    : '') +
  `\n)${tail}\n`;

const mysql = {
  header: '-- MySQL dump 10.13\n/*!40101 SET NAMES utf8mb4 */;\n/*!40014 SET FOREIGN_KEY_CHECKS=0 */;\n',
  create: (table, parent) =>
    `\n--\n-- Table structure for table \`${table}\`\n--\n\nDROP TABLE IF EXISTS \`${table}\`;\n` +
    create(
      (n) => `\`${n}\``,
      [
        'int NOT NULL AUTO_INCREMENT',
        'int',
        'varchar(100) NOT NULL',
        'varchar(255)',
        'text',
        'decimal(10,2)',
        'tinyint(1)',
        'datetime',
      ],
      ' ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;',
    )(table, parent),
  text: (t) => `'${mysqlEscape(t)}'`,
  block: (table, rows) => `INSERT INTO \`${table}\` VALUES (${rows.join('),(')});\n`,
};
const shapes = {
  mysql,
  'mysql-rows': {
    ...mysql,
    block: (table, rows) => rows.map((r) => `INSERT INTO \`${table}\` VALUES (${r});\n`).join(''),
  },
  postgres: {
    header: "-- PostgreSQL database dump\nSET client_encoding = 'UTF8';\nSET standard_conforming_strings = on;\n",
    create: create(
      (n) => n,
      [
        'integer NOT NULL',
        'integer',
        'character varying(100) NOT NULL',
        'character varying(255)',
        'text',
        'numeric(10,2)',
        'boolean',
        'timestamp without time zone',
      ],
      ';',
    ),
    text: copyEscape,
    separator: '\t',
    nothing: '\\N',
    flags: ['f', 't'],
    open: (table) => `COPY ${table} (${columns.join(', ')}) FROM stdin;\n`,
    block: (_, rows) => `${rows.join('\n')}\n`,
    close: '\\.\n',
  },
  sqlite: {
    header: 'PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\n',
    create: create(
      (n) => n,
      ['INTEGER NOT NULL', 'INTEGER', 'TEXT NOT NULL', 'TEXT', 'TEXT', 'NUMERIC', 'INTEGER', 'TEXT'],
      ';',
    ),
    text: standardText,
    block: (table, rows) => rows.map((r) => `INSERT INTO ${table} VALUES(${r});\n`).join(''),
    footer: 'COMMIT;\n',
  },
  mssql: {
    header: 'SET ANSI_NULLS ON\nGO\nSET QUOTED_IDENTIFIER ON\nGO\n',
    create: create(
      (n) => (columns.includes(n) || n.endsWith('_parent') ? `[${n}]` : `[dbo].[${n}]`),
      [
        '[int] NOT NULL',
        '[int]',
        '[nvarchar](100) NOT NULL',
        '[nvarchar](255)',
        '[nvarchar](max)',
        '[decimal](10, 2)',
        '[bit]',
        '[datetime]',
      ],
      ' ON [PRIMARY]\nGO',
    ),
    text: (t) => `N${standardText(t)}`,
    block: (table, rows) =>
      `${rows.map((r) => `INSERT [dbo].[${table}] ([${columns.join('], [')}]) VALUES (${r})\n`).join('')}GO\n`,
  },
};

const format = shapes[shape];
if (!format || !(Number(megabytes) > 0)) {
  console.error(`usage: make-dump.mjs ${Object.keys(shapes).join('|')} MEGABYTES [SEED] [TABLES]`);
  process.exit(2);
}
const { text, separator = ',', nothing = 'NULL', flags = ['0', '1'] } = format;

let written = 0;
function write(chunk = '') {
  const bytes = Buffer.from(chunk);
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(1, bytes, at);
    } catch (error) {
      if (error.code === 'EPIPE') process.exit(0);
      if (error.code !== 'EAGAIN') throw error;
    }
  }
  written += bytes.length;
}

const pool = (make) => {
  const values = Array.from({ length: 8192 }, () => text(make()));
  return () => values[random(values.length)];
};
const two = (n) => String(n).padStart(2, '0');
const title = pool(() => sentence(2 + random(4)));
const body = pool(() => sentence(1 + random(30)));
const moment = pool(
  () =>
    `20${10 + random(15)}-${two(1 + random(12))}-${two(1 + random(28))} ${two(random(24))}:${two(random(60))}:${two(random(60))}`,
);

const counts = {};
const share = (Number(megabytes) * 1e6) / Number(tableCount);
write(format.header);
for (let t = 0, parent; t < Number(tableCount); t++) {
  const table = `table_${t}`;
  write(format.create(table, parent) + (format.open?.(table) ?? ''));
  let id = 0;
  do {
    const rows = [];
    for (let size = 0; size < Math.min(1e6, share / 8); ) {
      id++;
      const row = [
        id,
        parent ? 1 + random(counts[parent]) : nothing,
        text(`user${id}@example.com`),
        title(),
        random(10) ? body() : nothing,
        `${random(5000)}.${two(random(100))}`,
        flags[random(2)],
        moment(),
      ].join(separator);
      rows.push(row);
      size += row.length;
    }
    write(format.block(table, rows));
  } while (written < share * (t + 1));
  write(format.close);
  counts[table] = id;
  parent = table;
}
write(format.footer);
console.error(JSON.stringify(counts));
