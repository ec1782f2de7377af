const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³])(?=\s*(\.|$))/i;
const UNSAFE = /[\p{Cc}\p{Cf}<>:"/\\|?*]|^[.\s-]|[.\s]$/gu;
/** This leaves room for a number and extensions within the usual 255 bytes. */
const MAX_BYTES = 200;

function shorten(name: string): string {
  const characters = [...name].slice(0, MAX_BYTES);
  while (Buffer.byteLength(characters.join('')) > MAX_BYTES) characters.pop();
  return characters.join('');
}

/** Turns users' names into file names that are safe on Linux, macOS and Windows, and that never collide. */
export class FileNamer {
  private readonly taken = new Map<string, number>();

  constructor(reserved: readonly string[] = []) {
    for (const name of reserved) this.claim(name);
  }

  /** Returns a file name without an extension. Each call gives a new one: `users`, then `Users~2`. */
  claim(name: string): string {
    const safe = shorten(name).replace(UNSAFE, '_').replace(RESERVED_ON_WINDOWS, '$1_') || '_';
    const key = safe.normalize('NFD').toUpperCase().toLowerCase();
    const uses = this.taken.get(key) ?? 0;
    this.taken.set(key, uses + 1);
    if (uses === 0) return safe;
    let number = uses + 1;
    while (this.taken.has(`${key}~${number}`)) number++;
    this.taken.set(`${key}~${number}`, 1);
    return `${safe}~${number}`;
  }
}
