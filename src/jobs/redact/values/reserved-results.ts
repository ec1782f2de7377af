import { foldWidely } from '../../../keys/canonical.js';
import type { KeyMap } from '../../../keys/map.js';
import type { KeyStore } from '../../../keys/store.js';
import { Kind, type Value } from '../../../rows/value.js';
import { type Digest, fingerprint, type Secret } from './secret.js';
import type { ValueTransform } from './transform.js';

/** Remembers which value has which result, so that two values of a unique column never share one. */
export class ReservedResults {
  private readonly owners: KeyMap;
  /** The attempt that succeeded, for each value whose first result was taken. */
  private readonly attempts: KeyMap;
  private readonly contested = new Set<string>();

  constructor(
    private readonly secret: Secret,
    store: KeyStore,
  ) {
    this.owners = store.map();
    this.attempts = store.map();
  }

  /** Whether some value had to give up its first result. */
  isContested({ name }: ValueTransform): boolean {
    return this.contested.has(name);
  }

  resultOf(transform: ValueTransform, value: Value): Value | undefined {
    const digest = this.secret.label(transform.name, value.bytes);
    const attempt = this.attemptOf(transform, digest);
    return transform.make(value, this.secret.random(digest, attempt), attempt);
  }

  /** Reserves a result that no other value has. Returns false if there is none within `maxAttempts`. */
  reserve(transform: ValueTransform, value: Value, maxAttempts: number): boolean {
    const digest = this.secret.label(transform.name, value.bytes);
    const owner = fingerprint(digest);
    for (let attempt = this.attemptOf(transform, digest); attempt < maxAttempts; attempt++) {
      const result = transform.make(value, this.secret.random(digest, attempt), attempt);
      if (!result) continue;
      const key = fingerprint(this.secret.label(transform.name, comparable(result)));
      if (!this.owners.add(key) && this.owners.get(key) !== owner) continue;
      this.owners.set(key, owner);
      if (attempt > 0) {
        this.attempts.set(owner, attempt);
        this.contested.add(transform.name);
      }
      return true;
    }
    return false;
  }

  private attemptOf(transform: ValueTransform, digest: Digest): number {
    return this.isContested(transform) ? (this.attempts.get(fingerprint(digest)) ?? 0) : 0;
  }
}

/** Returns a text that is equal for any two values that some collation equates. */
function comparable({ kind, bytes }: Value): string {
  if (kind === Kind.Binary) return bytes.toString('latin1');
  const text = bytes.toString().trimEnd();
  return foldWidely(text, { letterCase: true, accents: text.length !== bytes.length });
}
