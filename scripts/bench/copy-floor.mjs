#!/usr/bin/env node
// The benchmark baseline: what Node needs to start and move a file's bytes, understanding none.
//   copy-floor.mjs INPUT OUTPUT
import { openSync, readSync, writeSync } from 'node:fs';

const input = openSync(process.argv[2], 'r');
const output = openSync(process.argv[3], 'w');
const buffer = Buffer.allocUnsafe(256 * 1024);
for (let length = readSync(input, buffer); length > 0; length = readSync(input, buffer))
  writeSync(output, buffer, 0, length);
