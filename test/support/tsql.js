import { antlr4tsSQL, SQLDialect } from 'antlr4ts-sql';

/** What an independent T-SQL grammar finds wrong with each batch of a script. */
export function tsqlErrors(script) {
  const grammar = new antlr4tsSQL(SQLDialect.TSQL);
  const errors = [];
  for (const batch of script.split(/^GO$/m)) {
    const listener = {
      syntaxError: (_recognizer, _symbol, line, _column, message) =>
        errors.push(`${message}: ${batch.split('\n')[line - 1]}`),
    };
    const parser = grammar.getParser(grammar.getTokens(batch, [listener]), [listener]);
    grammar.getParseTree(parser);
  }
  return errors;
}
