import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { importSource } from '../../generate/source.mjs';

/** The statements that the tree must have a node for. */
const UNDERSTOOD = /^(CREATE (UNIQUE )?(TABLE|INDEX|VIEW|TRIGGER|FUNCTION|PROCEDURE)|ALTER TABLE|INSERT)\b/i;

function scriptOf({ path, encoding }) {
  const bytes = readFileSync(path);
  return encoding.startsWith('utf-16') ? bytes.toString('utf16le').replace(/^\ufeff/, '') : bytes;
}

const FLAGS = [
  [1, 0, 0],
  [0, 1, 1],
  [2, 1, 1],
];

/** Operators that can be mixed freely on each server, and operands on which no grouping of them fails. */
const OPERATORS = {
  mysql: [
    { infix: 'OR,AND,=,<,LIKE', prefix: 'NOT,!', operands: FLAGS },
    { infix: 'OR,||,XOR,AND,=,<,<=>,|,&,<<,+,-,*,DIV,%,^', prefix: 'NOT,!', operands: [[13, 6, 2], ...FLAGS] },
  ],
  sqlite: [{ infix: 'OR,AND,=,<>,IS,<,LIKE,|,&,<<,+,-,*,/,%,||', prefix: 'NOT,-,~', operands: [[13, 6, 2], ...FLAGS] }],
  postgres: [
    {
      infix: '|,&,#,+,-,*',
      prefix: '-,~',
      operands: [
        [13, 6, 2],
        [5, 9, 3],
      ],
    },
    { infix: '+,-,*,/,^', prefix: '-', operands: [[7, 2, 2]] },
    {
      infix: 'OR,AND',
      prefix: 'NOT',
      operands: [
        [true, false, false],
        [false, true, true],
      ],
    },
  ],
};

/** Every pair of operators, written without parentheses. */
function pairsOf({ infix, prefix, operands }) {
  const infixes = infix.split(',');
  return operands.flatMap(([a, b, c]) =>
    infixes.flatMap((first) => [
      ...infixes
        .filter((second) => first !== 'LIKE' || second !== 'LIKE')
        .map((second) => `${a} ${first} ${b} ${second} ${c}`),
      ...prefix.split(',').map((sign) => `${sign} ${a} ${first} ${b}`),
    ]),
  );
}

export default async function ({ check, corpus, engines }) {
  const { groupedSql, parserOf, roundTrip, statementsIn } = await importSource('test/support/trees.js');
  for (const name of ['mysql', 'mysql84', 'postgres', 'sqlite']) {
    await check(`syntax ${name}: the parser groups operators as the server does`, async () => {
      const database = engines[name].fresh();
      const { dialect } = database;
      const written = OPERATORS[dialect].flatMap(pairsOf);
      const grouped = await Promise.all(
        written.map((sql) => groupedSql(parserOf(sql, dialect).asExpression(), dialect)),
      );
      const valuesOf = (expressions) => database.query(`SELECT ${expressions.map((sql, at) => `${sql} AS c${at}`)}`)[0];
      for (let from = 0; from < written.length; from += 500) {
        const [wanted, got] = [written, grouped].map((all) => valuesOf(all.slice(from, from + 500)));
        for (const [at, value] of wanted.entries())
          assert.equal(got[at], value, `${written[from + at]} is not ${grouped[from + at]}`);
      }
    });
  }
  for (const entry of corpus.filter(({ dialect }) => dialect !== 'cql')) {
    await check(`syntax ${entry.name}: each statement prints to text that parses to the same tree`, async () => {
      let wholeCount = 0;
      for (const statement of statementsIn(scriptOf(entry), entry.dialect)) {
        const { isWhole, isStable, printed } = await roundTrip(statement, entry.dialect);
        assert.ok(isStable, `line ${statement.line} parses to another tree from ${printed}`);
        assert.ok(isWhole || !UNDERSTOOD.test(printed), `line ${statement.line} is not understood`);
        wholeCount += Number(isWhole);
      }
      assert.ok(wholeCount > 0, 'no statement was parsed');
    });
  }
}
