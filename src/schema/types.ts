import type { SourceTypes } from '../dialects/parts/types.js';
import type { ColumnType, TypeFacts } from '../sql/types.js';
import type { TypeName } from '../syntax/tree/index.js';
import type { UserType } from './model.js';

export const NO_TYPE: ColumnType = { kind: 'any', name: '', written: '' };

export interface DeclaredType {
  type: ColumnType;
  /** The domain, alias or enum that the type's name refers to. */
  user?: UserType;
}

/** Returns what a type's name means in a dialect, or among the types that a dump has defined. */
export function declaredType(
  node: TypeName,
  types: SourceTypes,
  userTypes?: ReadonlyMap<string, UserType>,
): DeclaredType {
  const { name, written, element } = node;
  if (element) return { type: { kind: 'array', name, written, element: declaredType(element, types, userTypes).type } };
  // `public.year` is a type of the dump's own, whatever `year` means to the server.
  const builtIn = node.isQualified && userTypes?.has(name) ? undefined : types.rules.get(name);
  const user = builtIn ? undefined : userTypes?.get(name);
  const facts: TypeFacts = user?.type ?? (builtIn ?? types.unknownType?.(name))?.(node.numbers) ?? { kind: 'other' };
  const type: ColumnType = { name, ...facts, written };
  if (node.isUnsigned) type.unsigned = true;
  if (builtIn && (type.kind === 'enum' || type.kind === 'set')) type.values = node.labels;
  return { type, user };
}
