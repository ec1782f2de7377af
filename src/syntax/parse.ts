// These are the ways into the parser. None of them throws: what is not understood comes back as an unparsed node.
import type { Session } from '../sql/session.js';
import type { Syntax } from '../sql/syntax.js';
import type { Grammar } from './grammar.js';
import { DML_VERBS, parseChangeOrQuery, parseInsertTail, parseSet } from './parser/changes.js';
import { parseExpression } from './parser/expressions.js';
import { parseComment, parseDefinition } from './parser/objects.js';
import { Parser } from './parser/parser.js';
import { parseQuery } from './parser/queries.js';
import { parseBlock } from './parser/routines.js';
import { parseType } from './parser/types.js';
import type { Block, Expression, InsertTail, Query, StatementTree, TypeName, Unparsed } from './tree/index.js';

/** What the parser needs to know of a dialect. */
export interface Language {
  syntax: Syntax;
  /** A session's settings can change what an operator means. */
  grammar(session: Session): Grammar;
}

/** Parses one piece of SQL, given without its terminator. A tree keeps views of the bytes, so they must not change. */
export class SqlParser extends Parser {
  constructor(bytes: Buffer, language: Language, session: Session) {
    super(bytes, language.syntax, session, language.grammar(session));
  }

  expression(above = 0): Expression {
    return this.nested(() => parseExpression(this, above));
  }

  query(): Query {
    const start = this.index;
    return this.spanned(
      start,
      this.nested(() => parseQuery(this)),
    );
  }

  asStatement(): StatementTree {
    return this.whole((): StatementTree => {
      const { key } = this;
      if (key === 'CREATE' || key === 'ALTER' || key === 'DROP') return parseDefinition(this);
      if (key === 'COMMENT') return parseComment(this);
      if (key === 'SET') return parseSet(this);
      return key === '(' || DML_VERBS.includes(key) ? parseChangeOrQuery(this) : this.fail('its kind');
    });
  }

  asExpression(): Expression {
    return this.whole(() => this.expression());
  }

  asType(): TypeName | Unparsed {
    return this.whole(() => parseType(this) ?? this.fail());
  }

  /** Parses the text after an INSERT's last row. */
  asInsertTail(): InsertTail | Unparsed {
    return this.whole(() => parseInsertTail(this));
  }

  /** Parses procedural code, or any stretch of it. */
  asBlock(): Block {
    return parseBlock(this);
  }

  /** Returns all the tokens as one unparsed node, for a question about words that needs no structure. */
  asUnparsed(obstacle?: string): Unparsed {
    this.skipToEnd();
    return this.unparsedSince(0, obstacle);
  }

  private whole<Tree>(read: () => Tree): Tree | Unparsed {
    const readAll = (): Tree => {
      const tree = read();
      return this.done ? tree : this.fail();
    };
    return this.attempt(readAll, (obstacle) => this.asUnparsed(obstacle));
  }
}
