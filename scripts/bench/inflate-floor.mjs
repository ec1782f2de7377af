// The baseline for gzip input: what node:zlib needs to inflate a file and write it out.
//   inflate-floor.mjs INPUT OUTPUT
import { createReadStream, openSync, writeSync } from 'node:fs';
import { createGunzip } from 'node:zlib';

const size = 256 * 1024;
const output = openSync(process.argv[3], 'w');
const inflated = createReadStream(process.argv[2], { highWaterMark: size }).pipe(createGunzip({ chunkSize: size }));
for await (const chunk of inflated) writeSync(output, chunk);
