// Bundled CommonJS packages call `require`, which an ES module lacks.
import { createRequire } from 'node:module';

export const require = createRequire(import.meta.url);
