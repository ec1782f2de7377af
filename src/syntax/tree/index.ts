export type * from './definitions.js';
export type * from './expressions.js';
export type * from './statements.js';
