// SipHash-2-4 with a 128-bit result (Aumasson and Bernstein). The layout is shared with src/jobs/redact/values/siphash.ts.
const KEY: usize = 0;
const DIGEST: usize = 16;
const MESSAGE: usize = 32;

/** Hashes the message's first `length` bytes. It reads up to 8 bytes past them. */
export function siphash(length: u32): void {
  let v0 = load<u64>(KEY) ^ 0x736f6d6570736575;
  let v1 = load<u64>(KEY, 8) ^ 0x646f72616e646f6d ^ 0xee;
  let v2 = load<u64>(KEY) ^ 0x6c7967656e657261;
  let v3 = load<u64>(KEY, 8) ^ 0x7465646279746573;
  const last = length >> 3;

  // A step for each word of the message, the last of which holds its length, and one for each half of the digest.
  for (let step: u32 = 0; step <= last + 2; step++) {
    let word: u64 = 0;
    if (step <= last) word = load<u64>(MESSAGE + step * 8);
    if (step == last) word = (word & ((<u64>1 << ((length & 7) * 8)) - 1)) | (<u64>length << 56);
    if (step == last + 1) v2 ^= 0xee;
    if (step == last + 2) v1 ^= 0xdd;
    v3 ^= word;
    for (let rounds = step <= last ? 2 : 4; rounds > 0; rounds--) {
      v0 += v1;
      v1 = rotl(v1, 13) ^ v0;
      v0 = rotl(v0, 32);
      v2 += v3;
      v3 = rotl(v3, 16) ^ v2;
      v0 += v3;
      v3 = rotl(v3, 21) ^ v0;
      v2 += v1;
      v1 = rotl(v1, 17) ^ v2;
      v2 = rotl(v2, 32);
    }
    v0 ^= word;
    if (step > last) store<u64>(DIGEST + (step - last - 1) * 8, v0 ^ v1 ^ v2 ^ v3);
  }
}
