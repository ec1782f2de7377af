// Installs MySQL and PostgreSQL for the real-world checks, into SERVER_PROGRAMS or its default.
import { installServers } from './servers.mjs';

try {
  installServers();
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
