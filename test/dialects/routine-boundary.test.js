import { expect, test } from 'vitest';
import { analyze } from '../../src/jobs/analyze/index.ts';
import { streamOf } from '../support/styles.js';

const INNER = 'INSERT INTO inside VALUES (1);';

test.each([
  `CREATE PROCEDURE p() BEGIN SET @n = 1; ${INNER} END`,
  `CREATE DEFINER=\`a\`@\`b\` PROCEDURE p(begin int) l: BEGIN BEGIN END; WHILE 1 DO DO 1; END WHILE; ${INNER} END l`,
  `CREATE FUNCTION f() RETURNS int BEGIN SELECT end, begin INTO @a, @b FROM t; ${INNER} RETURN CASE WHEN 1 THEN IF(1, 2, 3) END; END`,
  `CREATE PROCEDURE p() BEGIN REPEAT DO 1; UNTIL 1 END REPEAT; CASE 1 WHEN 1 THEN DO 1; END CASE; DROP TABLE IF EXISTS x; ${INNER} END`,
  `CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW IF NEW.end THEN DO 1; ELSE IF 1 THEN DO 2; END IF; ${INNER} END IF`,
])('the body of %s is no rows', async (routine) => {
  const { tables, warnings } = await analyze({
    input: streamOf(`${routine};\nINSERT INTO after VALUES (1);\n`),
    dialect: 'mysql',
  });
  expect(tables.map(({ name }) => name)).toEqual(['after']);
  expect(warnings).toEqual([expect.stringMatching(/without a DELIMITER/)]);
});

test.each([
  'CREATE TRIGGER t BEFORE INSERT ON a FOR EACH ROW SET NEW.begin = IF(1, 2, 3)',
  'CREATE FUNCTION f() RETURNS int RETURN CASE WHEN 1 THEN 2 END',
  'CREATE VIEW v AS SELECT event, begin FROM t',
])('%s ends at its semicolon', async (statement) => {
  const { tables, warnings } = await analyze({
    input: streamOf(`${statement};\nINSERT INTO after VALUES (1);\n`),
    dialect: 'mysql',
  });
  expect([tables.map(({ name }) => name), warnings]).toEqual([['after'], []]);
});
