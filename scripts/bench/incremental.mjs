// Times the script library: one statement fed line by line, and the splitting of a short string.
import assert from 'node:assert/strict';
import { IncrementalParser, splitStatements } from '../../dist/index.js';

const RUNS = 5;
/** Ten times the lines may take this many times as long. Scanning everything again would take a hundred. */
const MAX_GROWTH = 20;
const MAX_MICROSECONDS = 100;

/** The first line, the line that is repeated, and the last line of one statement. */
const statements = {
  rows: ['INSERT INTO t VALUES', "(1, 'a; b', :name),", '(2);'],
  string: ["SELECT '", "it''s; not over", "';"],
  'dollar quote': ['DO $body$', "PERFORM 'a'; -- $$", '$body$;'],
  comment: ['SELECT /*', "it's; not over", '*/ 1;'],
};

function bestMilliseconds(work) {
  const times = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return Math.min(...times);
}

/** As a shell does: after each line it takes what is finished and asks for the prompt's state. */
function feed([first, repeated, last], lines) {
  const parser = new IncrementalParser().feedLine(first);
  for (let line = 2; line < lines; line++) {
    assert.equal(parser.feedLine(repeated).take(), undefined);
    assert.notEqual(parser.state, 'empty');
  }
  assert.equal(parser.feedLine(last).take().endLine, lines);
}

function report(name, figures, isMet) {
  console.log(`${isMet ? 'ok  ' : 'MISS'}  ${name.padEnd(34)}${figures}`);
  if (!isMet) process.exitCode = 1;
}

for (const [name, statement] of Object.entries(statements)) {
  const [long, short] = [100_000, 10_000].map((lines) => bestMilliseconds(() => feed(statement, lines)));
  const figures = `${long.toFixed(0)} ms, ${(long / short).toFixed(1)}× the time of 10,000`;
  report(`100,000 lines: ${name}`, figures, long / short <= MAX_GROWTH);
}

const CALLS = 10_000;
for (const dialect of ['postgres', undefined]) {
  const milliseconds = bestMilliseconds(() => {
    for (let call = 0; call < CALLS; call++) {
      assert.equal(splitStatements("SELECT 1; UPDATE t SET a = 'b;c' WHERE id = 2;", { dialect }).length, 2);
    }
  });
  const microseconds = (milliseconds * 1000) / CALLS;
  report(
    `two statements, dialect ${dialect ? 'named' : 'detected'}`,
    `${microseconds.toFixed(1)} µs`,
    microseconds <= MAX_MICROSECONDS,
  );
}
