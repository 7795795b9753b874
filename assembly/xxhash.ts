// XXH64 with seed 0, which is the checksum of a Zstandard frame. The state is four 64-bit lanes.

const P1: u64 = 0x9e3779b185ebca87;
const P2: u64 = 0xc2b2ae3d27d4eb4f;
const P3: u64 = 0x165667b19e3779f9;
const P4: u64 = 0x85ebca77c2b2ae63;
const P5: u64 = 0x27d4eb2f165667c5;

@inline
function round(lane: u64, word: u64): u64 {
  return rotl<u64>(lane + word * P2, 31) * P1;
}

export function startHash(lanes: usize): void {
  store<u64>(lanes, P1 + P2);
  store<u64>(lanes, P2, 8);
  store<u64>(lanes, 0, 16);
  store<u64>(lanes, 0 - P1, 24);
}

/** Takes in `size` bytes, a multiple of 32. */
export function hashStripes(lanes: usize, bytes: usize, size: i32): void {
  for (let at = 0; at < size; at += 8) {
    const lane = lanes + <usize>(at & 24);
    store<u64>(lane, round(load<u64>(lane), load<u64>(bytes + <usize>at)));
  }
}

/** The low half of the hash of `total` bytes, of which those past the last whole stripe are at `rest`. */
export function finishHash(lanes: usize, rest: usize, total: f64): i32 {
  let hash = P5;
  if (total >= 32) {
    hash = rotl<u64>(load<u64>(lanes), 1) + rotl<u64>(load<u64>(lanes, 8), 7) +
      rotl<u64>(load<u64>(lanes, 16), 12) + rotl<u64>(load<u64>(lanes, 24), 18);
    for (let at: usize = 0; at < 32; at += 8) hash = (hash ^ round(0, load<u64>(lanes + at))) * P1 + P4;
  }
  hash += <u64>total;
  const end = rest + <usize>(<u64>total & 31);
  for (; rest + 8 <= end; rest += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(rest)), 27) * P1 + P4;
  for (; rest + 4 <= end; rest += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(rest) * P1), 23) * P2 + P3;
  for (; rest < end; rest++) hash = rotl<u64>(hash ^ (<u64>load<u8>(rest) * P5), 11) * P1;
  hash = (hash ^ (hash >> 33)) * P2;
  hash = (hash ^ (hash >> 29)) * P3;
  return <i32>(hash ^ (hash >> 32));
}
