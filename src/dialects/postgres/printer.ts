import { SqlPrinter } from '../../syntax/printer/statements.js';
import { postgresLiterals } from './literals.js';
import { postgresGrammar, postgresSyntax } from './syntax.js';

/** PostgreSQL writes all that the tree holds as the standard does. */
export const postgresPrinter = new SqlPrinter(postgresSyntax, postgresGrammar, postgresLiterals.plain);
