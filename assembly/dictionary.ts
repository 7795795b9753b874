// Numbers byte strings in the order first seen, by open addressing with linear probing.
// Text `id` is bytes[offsets[id], offsets[id + 1]). A slot is two ints, the hash and id + 1, or zeros.
// Texts are read eight bytes at a time, so eight readable bytes must follow the last one.
// Stored graphs hold these tables: the hash is part of the file format and must never change.
import { Ints } from './arrays';

/** A dictionary of up to so many texts stays in the processor's cache. */
const CACHED_TEXTS = 4096;

@inline
function lastWord(at: usize, left: i32): u64 {
  return load<u64>(at) & (((<u64>1) << (<u64>left << 3)) - 1);
}

@inline
function hashOf(at: usize, length: i32): i32 {
  const MIX: u64 = 0x9e3779b97f4a7c15;
  let hash = <u64>length;
  for (; length >= 8; length -= 8, at += 8) {
    hash = (hash ^ load<u64>(at)) * MIX;
    hash ^= hash >> 32;
  }
  hash = (hash ^ lastWord(at, length)) * MIX;
  return <i32>(((hash ^ (hash >> 32)) * MIX) >> 32);
}

@inline
function same(a: usize, b: usize, length: i32): bool {
  for (; length >= 8; length -= 8, a += 8, b += 8) if (load<u64>(a) != load<u64>(b)) return false;
  return lastWord(a, length) == lastWord(b, length);
}

/** The slot that holds this text, or the empty one where it belongs. */
@inline
function probe(slots: Ints, mask: i32, offsets: Ints, bytes: usize, text: usize, length: i32, hash: i32): i32 {
  let slot = hash & mask;
  for (; slots[2 * slot + 1] != 0; slot = (slot + 1) & mask) {
    if (slots[2 * slot] != hash) continue;
    const id = slots[2 * slot + 1] - 1;
    if (offsets[id + 1] - offsets[id] == length && same(bytes + <usize>offsets[id], text, length)) break;
  }
  return slot;
}

/** The id in the slot for this hash or, if that has another hash, in the next. It has no branch to mispredict. */
@inline
function likelyId(slots: Ints, mask: i32, hash: i32): i32 {
  const slot = (hash + <i32>(slots[2 * (hash & mask)] != hash)) & mask;
  const entry = slots[2 * slot + 1];
  return entry - <i32>(entry != 0);
}

export function hashText(text: usize, length: i32): i32 {
  return hashOf(text, length);
}

/**
 * Writes the id of each of `count` texts, text[spans[2i], spans[2i + 1]), adding those that are new, and
 * returns the new size. The host has made room for all of them.
 */
export function intern(
  slots: Ints, mask: i32, offsets: Ints, bytes: usize, size: i32,
  text: usize, spans: Ints, count: i32, ids: Ints,
): i32 {
  for (let first = 0; first < count; first += 256) {
    const last = min(first + 256, count);
    for (let i = first; i < last; i++) ids[i] = hashOf(text + <usize>spans[2 * i], spans[2 * i + 1] - spans[2 * i]);
    // Loads that do not wait on each other overlap their cache misses, and the probes below then hit.
    if (size > CACHED_TEXTS) {
      let warm = 0;
      for (let i = first; i < last; i++) warm ^= slots[2 * (ids[i] & mask) + 1];
      for (let i = first; i < last; i++) warm ^= offsets[likelyId(slots, mask, ids[i])];
      for (let i = first; i < last; i++) warm ^= <i32>load<u64>(bytes + <usize>offsets[likelyId(slots, mask, ids[i])]);
      store<u8>(bytes + <usize>offsets[size], warm);
    }

    for (let i = first; i < last; i++) {
      const start = text + <usize>spans[2 * i];
      const length = spans[2 * i + 1] - spans[2 * i];
      const slot = probe(slots, mask, offsets, bytes, start, length, ids[i]);
      if (slots[2 * slot + 1] == 0) {
        const to = bytes + <usize>offsets[size];
        for (let k = 0; k < length; k += 8) store<u64>(to + <usize>k, load<u64>(start + <usize>k));
        offsets[size + 1] = offsets[size] + length;
        slots[2 * slot] = ids[i];
        slots[2 * slot + 1] = ++size;
      }
      ids[i] = slots[2 * slot + 1] - 1;
    }
  }
  return size;
}

/** A dictionary as it once was. Texts may have been added to the same arrays since, and may be at any moment. */
@unmanaged
export class Snapshot {
  slots: Ints;
  mask: i32;
  offsets: Ints;
  bytes: usize;
  size: i32;
  /** Written only so that the loads that warm the cache are not optimised away. */
  warmed: i32;
}

const UNKNOWN = -1;
const EMPTY = -2;

/** Writes the id of each of `count` texts, whose spans are `stride` ints apart: UNKNOWN if the snapshot lacks it. */
export function lookUpTexts(snapshot: Snapshot, text: usize, spans: Ints, stride: i32, count: i32, ids: Ints): void {
  const slots = snapshot.slots;
  const mask = snapshot.mask;
  const offsets = snapshot.offsets;
  const bytes = snapshot.bytes;
  const size = snapshot.size;
  for (let first = 0; first < count; first += 256) {
    const last = min(first + 256, count);
    for (let i = first; i < last; i++) {
      const span = spans.from(stride * i);
      ids[i] = hashOf(text + <usize>span[0], span[1] - span[0]);
    }
    if (size > CACHED_TEXTS) {
      let warm = 0;
      for (let i = first; i < last; i++) warm ^= slots[2 * (ids[i] & mask) + 1];
      for (let i = first; i < last; i++) warm ^= offsets[min(likelyId(slots, mask, ids[i]), size)];
      for (let i = first; i < last; i++)
        warm ^= <i32>load<u64>(bytes + <usize>offsets[min(likelyId(slots, mask, ids[i]), size)]);
      snapshot.warmed = warm;
    }
    for (let i = first; i < last; i++) {
      const span = spans.from(stride * i);
      const length = span[1] - span[0];
      const hash = ids[i];
      let found = length == 0 ? EMPTY : UNKNOWN;
      for (let slot = hash & mask; length > 0; slot = (slot + 1) & mask) {
        const id = slots[2 * slot + 1] - 1;
        // A later text took a slot that was empty then.
        if (<u32>id >= <u32>size) break;
        if (slots[2 * slot] != hash || offsets[id + 1] - offsets[id] != length) continue;
        if (!same(bytes + <usize>offsets[id], text + <usize>span[0], length)) continue;
        found = id;
        break;
      }
      ids[i] = found;
    }
  }
}

export function rehash(slots: Ints, capacity: i32, larger: Ints, mask: i32): void {
  larger.fill(0, 2 * (mask + 1));
  for (let old = 0; old < capacity; old++) {
    if (slots[2 * old + 1] == 0) continue;
    let slot = slots[2 * old] & mask;
    while (larger[2 * slot + 1] != 0) slot = (slot + 1) & mask;
    larger[2 * slot] = slots[2 * old];
    larger[2 * slot + 1] = slots[2 * old + 1];
  }
}
