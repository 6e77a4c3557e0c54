// This is Yann Collet's XXH64 with seed 0, by which `limit_ratio` picks series. Its specification
// fixes every constant and step. The npm packages for it load asynchronously or need Node's Buffer.

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;

const wrap = (x: bigint): bigint => BigInt.asUintN(64, x);
const rotate = (x: bigint, bits: bigint): bigint =>
  wrap((wrap(x) << bits) | (wrap(x) >> (64n - bits)));
const round = (lane: bigint, input: bigint): bigint =>
  wrap(rotate(lane + input * PRIME_2, 31n) * PRIME_1);

/** Hashes the input in blocks of 32 bytes, giving 8 bytes of each block to each of four lanes. */
function hashStripes(data: DataView, length: number): bigint {
  const starts = [PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1];
  const lanes = starts.map((lane, index) => {
    for (let at = 8 * index; at < length; at += 32) lane = round(lane, data.getBigUint64(at, true));
    return lane;
  });
  const [a = 0n, b = 0n, c = 0n, d = 0n] = lanes;
  const sum = rotate(a, 1n) + rotate(b, 7n) + rotate(c, 12n) + rotate(d, 18n);
  return lanes.reduce((hash, lane) => wrap((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4), sum);
}

export function xxhash64(bytes: Uint8Array): bigint {
  const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = bytes.length - (bytes.length % 32);
  let hash = (at > 0 ? hashStripes(data, at) : PRIME_5) + BigInt(bytes.length);
  for (; at + 8 <= bytes.length; at += 8)
    hash = rotate(hash ^ round(0n, data.getBigUint64(at, true)), 27n) * PRIME_1 + PRIME_4;
  for (; at + 4 <= bytes.length; at += 4)
    hash = rotate(hash ^ (BigInt(data.getUint32(at, true)) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
  for (const byte of bytes.subarray(at))
    hash = rotate(hash ^ (BigInt(byte) * PRIME_5), 11n) * PRIME_1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
  hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
  return hash ^ (hash >> 32n);
}
