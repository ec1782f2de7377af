import { preview } from '../../support/format.js';
import type { DiagramColumn } from './diagram.js';

const CONTROL_PICTURES = 0x2400;
const MAX_TYPE_LENGTH = 28;

/** Swaps the characters that XML cannot hold, or that would reorder a line, for ones that can be seen. */
export function visible(text: string): string {
  return text
    .toWellFormed()
    .replace(/[\0-\x1f]/g, (control) => String.fromCharCode(CONTROL_PICTURES + control.charCodeAt(0)))
    .replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/g, '\ufffd');
}

const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Escapes text for an element or an attribute of XML or HTML. */
export function markup(text: string): string {
  return visible(text).replace(/[&<>"']/g, (character) => entities[character]!);
}

/** A column's type, short enough to draw, with `?` if it may be NULL. */
export function typeLabel({ type, is_nullable: isNullable }: DiagramColumn): string {
  return `${preview(type, MAX_TYPE_LENGTH)}${isNullable ? '?' : ''}`;
}
