import { displayWidth } from '../../support/format.js';
import { type DiagramTable, keyMarks } from './diagram.js';
import { typeLabel, visible } from './text.js';

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Size {
  x: number;
  y: number;
}

/** Where each table stands, and the SVG path of each link. */
export interface DiagramLayout extends Size {
  boxes: Box[];
  paths: string[];
}

export const HEADER = 32;
export const ROW = 22;
export const FOOT = 6;
export const PADDING = 12;
export const MARK_WIDTH = 19;
/** Cards are set in a monospaced font, so their widths are known without measuring. */
const CHARACTER = 7.25;
const TITLE_CHARACTER = 7.9;
const GAP = 20;

export const rowMiddle = (row: number): number => HEADER + ROW * (row + 0.5);

/** Where column names start: after the most key marks that any of them has. */
export function nameInset({ columns }: DiagramTable): number {
  return PADDING + 3 + MARK_WIDTH * columns.reduce((most, column) => Math.max(most, keyMarks(column).length), 0);
}

export function cardSize(table: DiagramTable): Size {
  const inset = nameInset(table);
  const rows = table.columns.map(
    (column) => inset + CHARACTER * displayWidth(visible(column.name + typeLabel(column))) + GAP,
  );
  const width = Math.max(120, PADDING + TITLE_CHARACTER * displayWidth(visible(table.name)), ...rows) + PADDING;
  return { width: 2 * Math.ceil(width / 2), height: HEADER + ROW * table.columns.length + FOOT };
}

/**
 * A curve between the sides of two cards, at these heights within them. It is straight at both ends, under the
 * cardinality marks. The page runs this function too, so it refers to nothing outside itself.
 */
export function curveBetween(from: Box, fromY: number, to: Box, toY: number): string {
  const goesRight = to.x >= from.x + from.width;
  const goesLeft = to.x + to.width <= from.x;
  const [out, into] = [goesLeft ? -1 : 1, goesRight ? -1 : 1];
  const [x1, y1] = [from.x + (out > 0 ? from.width : 0), from.y + fromY];
  const [x2, y2] = [to.x + (into > 0 ? to.width : 0), to.y + toY];
  const stub = 22;
  const bend = stub + (goesRight || goesLeft ? Math.max(Math.abs(x2 - x1) / 2 - stub, 0) : 36);
  return `M${x1} ${y1}h${out * stub}C${x1 + out * bend} ${y1} ${x2 + into * bend} ${y2} ${x2 + into * stub} ${y2}H${x2}`;
}
