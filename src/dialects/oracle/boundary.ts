import type { Boundary } from '../boundary.js';
import { Opening } from '../boundary.js';

const UNIT =
  /^(DECLARE|BEGIN|< <|WITH (FUNCTION|PROCEDURE) \w+|CREATE (OR REPLACE )?((NON)?EDITIONABLE )?(AND \w+ )?(FUNCTION|PROCEDURE|PACKAGE|TRIGGER|TYPE|LIBRARY|JAVA)) (?<! AS )/;

/** As in SQL*Plus, a PL/SQL unit keeps its semicolons, and only a `/` line ends it. */
export class OracleBoundary implements Boundary {
  private readonly unit = new Opening(UNIT);
  private previous = '';
  private beforePrevious = '';
  private isType = false;
  private looksClosed = false;

  token(key: string): boolean {
    if (!this.unit.matches) this.isType = key === 'TYPE';
    else if (this.previous === 'TYPE' && key === 'BODY') this.isType = false;
    this.unit.add(key);
    this.beforePrevious = this.previous;
    this.previous = key;
    this.looksClosed = false;
    return false;
  }

  delimiter(): boolean {
    const closesInner = ['IF', 'LOOP', 'CASE'].includes(this.previous);
    this.looksClosed = this.isType || this.previous === 'END' || (this.beforePrevious === 'END' && !closesInner);
    return !this.unit.matches;
  }

  get inBlock(): boolean {
    return this.unit.matches && !this.looksClosed;
  }
}

/** The start of a line that is a command to SQL*Plus. */
export const CLIENT_COMMAND =
  /^(@|(rem(ark)?|pro(mpt)?|spo(ol)?|conn(ect)?|disc(onnect)?|exit|quit|whenever|def(ine)?|undef(ine)?|show?|col(umn)?|accept|pause|var(iable)?|print|exec(ute)?|desc(ribe)?|start|host|clear|ttitle|btitle|break|compute|timing)(?![\w$#])|set\s+(?!transaction\b|role\b|constraints?\b)\w)/i;
