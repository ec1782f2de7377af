// Headless Chromium, driven through a pipe.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';

const FLAGS = [
  '--headless',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--remote-debugging-pipe',
  '--window-size=1600,1000',
  // Chromium will not start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** Gives `work` a page: `open(path)`, `evaluate(code)`, `send(method, params)` and the `events` so far. */
export async function withPage(profile, work) {
  const stdio = ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'];
  const browser = spawn(process.env.CHROMIUM || 'chromium', [...FLAGS, `--user-data-dir=${profile}`], { stdio });
  await once(browser, 'spawn');
  const exited = once(browser, 'exit');
  const replies = browser.stdio[4].setEncoding('utf8');
  const events = [];
  let unread = '';
  replies.on('data', (text) => {
    const messages = (unread + text).split('\0');
    unread = messages.pop();
    for (const message of messages.map((each) => JSON.parse(each))) {
      if (message.method) events.push(message);
      replies.emit(message.method ?? `reply ${message.id}`, message);
    }
  });
  const next = async (name) => (await once(replies, name, { signal: AbortSignal.timeout(60_000) }))[0];

  let id = 0;
  let sessionId;
  async function send(method, params = {}) {
    browser.stdio[3].write(`${JSON.stringify({ id: ++id, sessionId, method, params })}\0`);
    const { result, error } = await next(`reply ${id}`);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  /** Waits a frame first, so that the page has seen the latest input. */
  async function evaluate(code) {
    const expression = `new Promise(requestAnimationFrame).then(() => ${code})`;
    const { result, exceptionDetails } = await send('Runtime.evaluate', {
      expression,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  }

  const open = (path) =>
    Promise.all([next('Page.loadEventFired'), send('Page.navigate', { url: pathToFileURL(path).href })]);

  try {
    const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
    ({ sessionId } = await send('Target.attachToTarget', { targetId, flatten: true }));
    for (const domain of ['Page', 'Runtime', 'Network']) await send(`${domain}.enable`);
    await work({ open, evaluate, send, events });
  } finally {
    browser.kill();
    await exited;
  }
}
