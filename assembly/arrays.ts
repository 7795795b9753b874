// Views of memory that the host laid out. Each is a bare pointer: no length, no bounds check, no allocation.

@unmanaged
export class Ints {
  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>index) << 2));
  }
  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }
  /** For a constant index, which becomes part of the instruction. */
  @inline ahead(index: i32): i32 {
    const at = changetype<usize>(this);
    return index == 0 ? load<i32>(at) : index == 1 ? load<i32>(at, 4) : index == 2 ? load<i32>(at, 8) : load<i32>(at, 12);
  }
  @inline fill(byte: u8, length: i32): void {
    memory.fill(changetype<usize>(this), byte, (<usize>length) << 2);
  }
  @inline from(index: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + ((<usize>index) << 2));
  }
}

@unmanaged
export class Doubles {
  @inline @operator('[]') get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((<usize>index) << 3));
  }
  @inline @operator('[]=') set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((<usize>index) << 3), value);
  }
  @inline add(index: i32, value: f64): void {
    const at = changetype<usize>(this.from(index));
    store<f64>(at, load<f64>(at) + value);
  }
  @inline two(first: i32, second: i32): v128 {
    return v128.load64_lane(changetype<usize>(this.from(second)), v128.load64_zero(changetype<usize>(this.from(first))), 1);
  }
  @inline clear(length: i32): void {
    memory.fill(changetype<usize>(this), 0, (<usize>length) << 3);
  }
  @inline from(index: i32): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + ((<usize>index) << 3));
  }
}

@unmanaged
export class Bytes {
  @inline @operator('[]') get(index: i32): i32 {
    return load<u8>(changetype<usize>(this) + <usize>index);
  }
  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + <usize>index, value);
  }
}

/** Whether the host passed this optional array. */
@inline
export function given<T>(array: T): bool {
  return changetype<usize>(array) != 0;
}

/** The first index in [low, high) of an ascending array whose value is at least `value`, else `high`. */
@inline
export function lowerBound(sorted: Ints, low: i32, high: i32, value: i32): i32 {
  while (high - low > 8) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  while (low < high && sorted[low] < value) low++;
  return low;
}

export function zero(start: usize, bytes: usize): void {
  memory.fill(start, 0, bytes);
}

export function copy(to: usize, from: usize, bytes: usize): void {
  memory.copy(to, from, bytes);
}

export function fillInts(out: Ints, count: i32, value: i32): void {
  const four = i32x4.splat(value);
  let i = 0;
  for (; i + 4 <= count; i += 4) v128.store(changetype<usize>(out.from(i)), four);
  for (; i < count; i++) out[i] = value;
}
