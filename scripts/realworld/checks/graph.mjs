import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { withPage } from '../browser.mjs';
import { bareName } from '../compare.mjs';

/** Each foreign key as its child and its parent, as the server has it. */
const keyQueries = {
  mysql: `SELECT table_name, referenced_table_name FROM information_schema.referential_constraints
          WHERE constraint_schema = database()`,
  postgres: `SELECT child.relname, parent.relname FROM pg_constraint JOIN pg_class child ON child.oid = conrelid
             JOIN pg_class parent ON parent.oid = confrelid WHERE conparentid = 0`,
  sqlite: `SELECT name, "table" FROM sqlite_master, pragma_foreign_key_list(name) WHERE seq = 0`,
};

const pairs = (keys) => keys.map((tables) => tables.map(bareName).join(' -> ')).sort();

async function useSakilaPage({ evaluate, send, events }) {
  const titles = (selector) =>
    evaluate(`[...document.querySelectorAll('${selector} .title')].map((title) => title.textContent).sort()`);
  const rental = () =>
    evaluate(
      `[...document.querySelectorAll('.title')].find((title) => title.textContent === 'rental').getBoundingClientRect().toJSON()`,
    );
  const mouse = (type, x, y, more) =>
    send('Input.dispatchMouseEvent', { type, x, y, button: 'left', clickCount: 1, ...more });
  const press = (key) => send('Input.dispatchKeyEvent', { type: 'keyDown', key });

  const start = await rental();
  await mouse('mousePressed', start.x + 2, start.y + 2);
  await mouse('mouseMoved', start.x + 52, start.y + 2);
  await mouse('mouseReleased', start.x + 52, start.y + 2);
  const dragged = await rental();
  assert.equal(Math.round(dragged.x - start.x), 50);
  assert.deepEqual(await titles('.focused'), []);

  await mouse('mouseWheel', dragged.x, dragged.y, { deltaX: 0, deltaY: -300 });
  await rental();
  const zoomed = await rental();
  assert.ok(zoomed.width > 1.5 * start.width);

  await mouse('mousePressed', zoomed.x + 2, zoomed.y + 2);
  await mouse('mouseReleased', zoomed.x + 2, zoomed.y + 2);
  await rental();
  assert.deepEqual(await titles('.table:not(.away)'), ['customer', 'inventory', 'payment', 'rental', 'staff']);

  await press('Escape');
  await press('/');
  await send('Input.insertText', { text: 'postal' });
  assert.deepEqual(await titles('.matched:not(.away)'), ['address']);
  await press('Enter');
  await rental();
  assert.deepEqual(await titles('.focused'), ['address']);

  const count = (method) => events.filter((event) => event.method === method).length;
  assert.deepEqual([count('Network.requestWillBeSent'), count('Runtime.exceptionThrown')], [1, 0]);
}

export default async function ({ check, cli, dumps, engines, temp }) {
  for (const entry of dumps.filter((each) => each.loads_natively)) {
    await check(`graph ${entry.name}: the keys are the server's`, () => {
      const { relationships } = cli(['graph', entry.path, '--json']).json();
      const expected = engines[entry.dialect].fresh().load(entry.path).query(keyQueries[entry.dialect]);
      assert.deepEqual(pairs(relationships.map((key) => [key.from_table, key.to_table])), pairs(expected));
    });
  }

  await check('graph: the page pans, zooms, focuses and searches, offline', async () => {
    assert.ok(
      !spawnSync(process.env.CHROMIUM || 'chromium', ['--version']).error,
      'not run: no chromium on PATH or in CHROMIUM',
    );
    const path = temp('sakila.html');
    cli(['graph', dumps.find(({ name }) => name === 'mysql-sakila-schema').path, '-o', path]);
    await withPage(temp('profile'), async (page) => {
      await page.open(path);
      await useSakilaPage(page);
    });
  });
}
