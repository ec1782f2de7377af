import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { IncrementalParser } from '../../src/script/index.ts';

const cases = JSON.parse(readFileSync(new URL('../cases/boundaries.json', import.meta.url), 'utf8'));

const parse = (sql, options) => [...new IncrementalParser(options).feed(sql).end()];
const texts = (inputs) => [...inputs].map((input) => (input.kind === 'command' ? input.raw : input.text));

describe('cutting', () => {
  it.each(cases)('gives the same for $id at every chunk size', ({ sql, dialect, starts }) => {
    const whole = parse(sql, { dialect });
    const statements = whole.filter(({ kind }) => kind === 'statement');
    expect(statements.map(({ raw }, index) => raw.slice(0, starts[index]?.length))).toEqual(starts);
    for (const { raw, start, end } of statements) expect(sql.slice(start, end)).toBe(raw);
    for (const size of [1, 2, 3, 7, 64]) {
      const parser = new IncrementalParser({ dialect });
      for (let at = 0; at < sql.length; at += size) parser.feed(sql.slice(at, at + size));
      expect([...parser.end()]).toEqual(whole);
    }
  });

  it('hands out a statement as soon as its terminator has come', () => {
    const parser = new IncrementalParser();
    expect(parser.feedLine('SELECT 1').isReady).toBe(false);
    expect(parser.feed('; SELECT').isReady).toBe(true);
    expect(parser.remainder).toBe('SELECT');
    expect(texts(parser)).toEqual(['SELECT 1']);
    expect([parser.isReady, parser.isEmpty]).toEqual([false, false]);
  });

  it('joins a character that two chunks share', () => {
    const sql = "SELECT '😀';";
    expect(texts(new IncrementalParser().feed(sql.slice(0, 9)).feed(sql.slice(9)))).toEqual(["SELECT '😀'"]);
    const bytes = Buffer.from(sql);
    expect(texts(new IncrementalParser().feed(bytes.subarray(0, 10)).feed(bytes.subarray(10)))).toEqual([
      "SELECT '😀'",
    ]);
  });

  it('forgets input on reset, but not the delimiter', () => {
    const parser = new IncrementalParser({ dialect: 'mysql' }).feed("DELIMITER //\nSELECT 1// SELECT 'a");
    parser.reset();
    expect([parser.isEmpty, parser.remainder]).toEqual([true, '']);
    expect(texts(parser.feedLine('SELECT 2; SELECT 3//'))).toEqual(['SELECT 2; SELECT 3']);
  });

  it('keeps COPY data with its statement', () => {
    const parser = new IncrementalParser().feed("COPY t FROM stdin;\n1\tit's :a\n");
    expect([parser.state, parser.isReady]).toEqual(['copy data', false]);
    expect(parser.feedLine('\\.').take()).toMatchObject({ text: 'COPY t FROM stdin', data: "1\tit's :a\n" });
    expect(parser.isEmpty).toBe(true);
  });
});

describe('state', () => {
  it.each([
    ['postgres', '', 'empty'],
    ['postgres', '-- a\n/* b */ ;', 'empty'],
    ['postgres', 'SELECT', 'statement'],
    ['postgres', 'SELECT 1 -- (', 'statement'],
    ['postgres', "SELECT 'a", 'string'],
    ['postgres', 'SELECT "a', 'quoted name'],
    ['postgres', 'SELECT $x$ $$', 'dollar quote'],
    ['postgres', '/* /* */ a', 'comment'],
    ['postgres', 'SELECT (1, (2)', 'parentheses'],
    ['postgres', 'CREATE FUNCTION f() BEGIN ATOMIC SELECT 1;', 'block'],
    ['cql', 'BEGIN BATCH INSERT INTO t (a) VALUES (1);', 'block'],
    ['oracle', 'BEGIN NULL; END;', 'statement'],
  ])('of %s %j is %s', (dialect, sql, state) => {
    expect(new IncrementalParser({ dialect }).feed(sql).state).toBe(state);
    expect(new IncrementalParser({ dialect }).feedLine(sql).state).toBe(state);
  });

  it('stays in a comment of any length', () => {
    const parser = new IncrementalParser().feedLine('/*');
    for (let line = 0; line < 30; line++) parser.feedLine(`it's ${'x'.repeat(100_000)} \\q`);
    expect([parser.state, parser.isReady]).toEqual(['comment', false]);
    expect(texts(parser.feedLine('*/ SELECT 1;'))).toEqual(['SELECT 1']);
  });
});

describe('switches', () => {
  it.each([
    ['dollarStrings', 'SELECT $$a;b$$;'],
    ['hashComments', 'SELECT 1# a;b\n;'],
    ['slashComments', 'SELECT 1 // a;b\n;'],
    ['blockComments', 'SELECT /* a;b */ 1;'],
  ])('turns %s on and off in every dialect', (name, sql) => {
    for (const dialect of ['postgres', 'mysql', 'sqlite', 'mssql', 'oracle', 'cql']) {
      expect(parse(sql, { dialect, [name]: true })).toHaveLength(1);
      expect(parse(sql, { dialect, [name]: false })).toHaveLength(2);
    }
  });
});

describe('first words', () => {
  it.each([
    ['/* a */ create -- b\n or replace view v AS SELECT 1', ['CREATE', 'OR', 'REPLACE', 'VIEW']],
    ["(select 'from' x)", ['SELECT']],
  ])('of %j', (sql, words) => expect(parse(sql)[0].firstWords).toEqual(words));
});

describe('commands', () => {
  it('reads parameters raw and one by one', () => {
    const variables = (name) => ({ who: "O'Hara" })[name];
    const parameters = String.raw`a 'b c''\n'd "E ""f" '' :who :'who' ':who' x::who :nobody`;
    expect(parse(`\\echo  ${parameters}\r\n`, { variables })).toEqual([
      {
        kind: 'command',
        name: 'echo',
        raw: `\\echo  ${parameters}`,
        rawParameters: parameters,
        parameters: ['a', "b c'\nd", 'E "f', '', "O'Hara", "'O''Hara'", ':who', 'x::who', ':nobody'],
      },
    ]);
  });

  it('hands out a command in the middle of a statement at once, and leaves it out of the text', () => {
    const parser = new IncrementalParser({ dialect: 'cql' });
    expect(texts(parser.feedLine("SELECT '\\a' \\echo it's;"))).toEqual(["\\echo it's;"]);
    expect(texts(parser.feedLine('FROM t;'))).toEqual(["SELECT '\\a' \nFROM t"]);
  });

  it('hands out a command once, even after a statement that has no terminator', () => {
    const parser = new IncrementalParser({ dialect: 'mssql' });
    for (const line of ['SELECT 1', '\\timing', 'SELECT 2', '\\p', 'GO']) parser.feedLine(line);
    expect(texts(parser)).toEqual(['\\timing', 'SELECT 1', '\\p', 'SELECT 2']);
  });

  it('gives a \\copy with its rows as one statement', () => {
    expect(parse('\\copy t from stdin\n1\n\\.\n')).toMatchObject([{ text: '\\copy t from stdin', data: '1\n' }]);
  });

  it('says which command sent a statement', () => {
    expect(parse('SELECT 1 \\gset my_\n')).toMatchObject([{ sentBy: { name: 'gset', parameters: ['my_'] } }]);
    expect(parse('SELECT 1\\G', { dialect: 'mysql' })).toMatchObject([{ text: 'SELECT 1', sentBy: { name: 'G' } }]);
  });
});

describe('variables', () => {
  const variables = (name) => ({ n: '5', s: "it's", t: 'a"b`c]', path: 'C:\\', é: '1' })[name];

  it.each([
    ['postgres', `SELECT :n, :'s', :é FROM :"t"`, `SELECT 5, 'it''s', 1 FROM "a""b\`c]"`],
    ['postgres', "SELECT :'path'", "SELECT  E'C:\\\\'"],
    ['postgres', 'SELECT :n::n, 1:::n, \\:n', 'SELECT 5::n, 1::5, :n'],
    ['mysql', `SELECT :'path', :"t"`, "SELECT 'C:\\\\', `a\"b``c]`"],
    ['mssql', `SELECT :'path', :"t"`, "SELECT 'C:\\', [a\"b`c]]]"],
  ])('in %s %s', (dialect, raw, text) => expect(parse(raw, { dialect, variables })).toMatchObject([{ raw, text }]));

  it('finds none in casts, assignments, strings and comments', () => {
    const raw = `SELECT a::n, f(x :=n), ':n', ":n", $$:n$$ /* :n */ -- :n\n, : n`;
    expect(parse(raw, { variables })).toMatchObject([{ text: raw, variables: [] }]);
  });

  it('gives their places, and leaves an undefined one alone', () => {
    const [statement] = parse("-- é\nSELECT '😀', :'s', :nope;", { variables });
    expect(statement.text).toBe("SELECT '😀', 'it''s', :nope");
    expect(statement.variables).toEqual([
      { name: 's', quoting: 'literal', isDefined: true, start: 13, end: 17 },
      { name: 'nope', quoting: 'none', isDefined: false, start: 19, end: 24 },
    ]);
  });

  it('uses a value that was set earlier in the same chunk', () => {
    const values = new Map();
    const parser = new IncrementalParser({ variables: (name) => values.get(name) }).feed('\\set a 7\nSELECT :a;');
    values.set(...parser.take().parameters);
    expect(parser.take().text).toBe('SELECT 7');
  });
});
