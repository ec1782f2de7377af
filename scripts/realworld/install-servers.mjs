// Installs MySQL, PostgreSQL, PowerShell and two versions of Node.js for the checks, into SERVER_PROGRAMS or its default.
import { installPrograms } from '../programs.mjs';

try {
  installPrograms();
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
