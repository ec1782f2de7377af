import type { Boundary } from '../boundary.js';
import { Opening } from '../boundary.js';

const words = (list: string): Set<string> => new Set(list.split(' '));

/** Reserved words that open a statement, or that cannot stand in a simple one. */
const STARTERS = words(
  'SELECT INSERT UPDATE DELETE MERGE CREATE ALTER DROP TRUNCATE SET DECLARE EXEC EXECUTE PRINT RAISERROR USE IF ELSE ' +
    'WHILE BEGIN END COMMIT ROLLBACK SAVE GRANT REVOKE DENY DBCC CHECKPOINT RETURN GOTO BREAK CONTINUE WAITFOR OPEN ' +
    'CLOSE FETCH DEALLOCATE BACKUP RESTORE BULK RECONFIGURE KILL',
);
const LEADS_ON = words('. , WITH FOR THEN BULK OR UNION EXCEPT INTERSECT AS INNER OUTER');
const ALTER_ACTIONS = words(
  'ADD DROP ALTER SET CHECK NOCHECK MODIFY ENABLE DISABLE REBUILD REORGANIZE TRANSFER TO COLLATE',
);
const NOT_A_BLOCK = words('TRAN TRANSACTION DISTRIBUTED DIALOG CONVERSATION');

/** A statement without a body, which ends where a word cannot belong to it. */
class SimpleStatement {
  private previous: string;
  private beforePrevious = '';
  private count = 1;
  private cases = 0;
  private hasReference = false;
  /** The statement still lacks the clause that its verb needs: a source, SET, an action or a grantee. */
  private awaitsClause = true;

  constructor(private verb: string) {
    this.previous = verb;
  }

  continuesWith(key: string): boolean {
    if (STARTERS.has(key) && this.cases === 0 && !this.takes(key)) return false;
    if (key === 'REFERENCES') this.hasReference = true;
    if (key === 'CASE') this.cases++;
    if (key === 'END' && this.cases > 0) this.cases--;
    if (this.verb === 'WITH' && STARTERS.has(key)) this.verb = key;
    else if (this.isAwaitedClause(key)) this.awaitsClause = false;
    this.beforePrevious = this.previous;
    this.previous = key;
    this.count++;
    return true;
  }

  private isAwaitedClause(key: string): boolean {
    switch (this.verb) {
      case 'INSERT':
        return ['VALUES', 'SELECT', 'EXEC', 'EXECUTE'].includes(key);
      case 'UPDATE':
        return key === 'SET' || key === 'STATISTICS';
      case 'ALTER':
        return ALTER_ACTIONS.has(key);
      default:
        return key === 'TO' || key === 'FROM';
    }
  }

  private takes(key: string): boolean {
    const { verb, previous } = this;
    if (LEADS_ON.has(previous) || verb === 'WITH' || verb === 'MERGE') return true;
    if (previous === 'ALL' && this.beforePrevious === 'UNION') return true;
    if (verb === 'GRANT' || verb === 'REVOKE' || verb === 'DENY') return this.awaitsClause;
    if (this.awaitsClause && this.isAwaitedClause(key)) return true;
    if (key === 'IF')
      return (verb === 'DROP' && this.count === 2) || previous === 'COLUMN' || previous === 'CONSTRAINT';
    // AFTER or BEFORE precedes a verb in a security policy's block predicate.
    if (previous === 'AFTER' || previous === 'BEFORE') return verb === 'CREATE' || verb === 'ALTER';
    if (key === 'FETCH') return previous === 'ROW' || previous === 'ROWS';
    // An ALTER can hold a foreign key's ON DELETE SET NULL, whose words open no statement.
    if (verb !== 'ALTER') return false;
    if (key === 'SET') return previous === 'DELETE' || previous === 'UPDATE';
    return this.hasReference && previous === 'ON' && (key === 'DELETE' || key === 'UPDATE');
  }
}

type Place = 'start' | 'simple' | 'condition' | 'begin' | 'block' | 'end' | 'catch' | 'done';

/** T-SQL needs no semicolons, so a statement ends where the next one visibly starts. */
export class MssqlBoundary implements Boundary {
  private readonly module = new Opening(/^(CREATE (OR ALTER )?|ALTER )(PROC|PROCEDURE|FUNCTION|TRIGGER|VIEW) /);
  private place: Place = 'start';
  private simple = new SimpleStatement('');
  private ifsWithoutElse = 0;
  private blocks = 0;
  private previous = '';

  token(key: string, depth: number): boolean {
    this.module.add(key);
    if (this.module.matches || depth > 0) return false;
    const startsNext = this.step(key);
    this.previous = key;
    return startsNext;
  }

  delimiter(): boolean {
    if (this.module.matches || this.blocks > 0) return false;
    this.place = 'done';
    // An ELSE may follow the semicolon.
    return this.ifsWithoutElse === 0;
  }

  get inBlock(): boolean {
    return this.blocks > 0 || this.place === 'condition' || this.place === 'catch';
  }

  private step(key: string): boolean {
    switch (this.place) {
      case 'start':
        return this.start(key);
      case 'simple':
        return this.simple.continuesWith(key) ? false : this.afterStatement(key);
      case 'condition':
        return this.simple.continuesWith(key) ? false : this.start(key);
      case 'begin':
        if (NOT_A_BLOCK.has(key)) return this.start(key);
        this.blocks = 1;
        this.place = 'block';
        this.previous = '';
        return this.inside(key);
      case 'block':
        return this.inside(key);
      case 'end':
        if (key === 'CONVERSATION') {
          this.place = 'block';
          return this.inside(key);
        }
        if (key !== 'TRY' && key !== 'CATCH') return this.afterStatement(key);
        this.place = key === 'TRY' ? 'catch' : 'done';
        return false;
      case 'catch':
        return this.start(key);
      case 'done':
        return this.afterStatement(key);
    }
  }

  private start(key: string): boolean {
    this.simple = new SimpleStatement(key);
    if (key === 'IF') this.ifsWithoutElse++;
    if (key === 'IF' || key === 'WHILE') this.place = 'condition';
    else this.place = key === 'BEGIN' ? 'begin' : 'simple';
    return false;
  }

  private inside(key: string): boolean {
    if (key === 'BEGIN' || key === 'CASE') this.blocks++;
    if (this.previous === 'BEGIN' && NOT_A_BLOCK.has(key)) this.blocks--;
    if (this.previous === 'END' && key === 'CONVERSATION') this.blocks++;
    if (key === 'END' && --this.blocks === 0) this.place = 'end';
    return false;
  }

  private afterStatement(key: string): boolean {
    if (key !== 'ELSE' || this.ifsWithoutElse === 0) return true;
    this.ifsWithoutElse--;
    this.place = 'start';
    return false;
  }
}
